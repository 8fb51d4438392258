// Package screen is the contract between the shell and its screens, and the parts
// that screens of more than one package show.
package screen

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A Screen is the content of a page. It keeps its own filters and selection.
type Screen interface {
	// Draw returns the screen as the present [State] has it, and sets what the keys do there.
	Draw(*Keys) widget.Object
}

// An Env is all that a screen is given.
type Env struct {
	Host
	// Only the shell changes the state.
	*State
	*window.Window
}

// A Host is the shell, as a screen sees it.
type Host interface {
	Navigator
	// Announce puts a passing message in the status bar.
	Announce(text string)
	// Redraw draws a page again: now if it is in sight, and otherwise when it next is.
	Redraw(page string)
	// RedrawAll redraws every page.
	RedrawAll()
	// Reload reads the [State] from the replica again, redraws, and calls then, unless that is nil.
	Reload(then func())
	// Sync starts a sync, unless one is running.
	Sync()
}

// A Navigator takes the user elsewhere.
type Navigator interface {
	// CurrentPage names the page in sight.
	CurrentPage() string
	Visit(page string)
	OpenList(view.Query)
	OpenRecord(view.Ref)
	// MoveOnFrom goes to the next row of a filtered list, if the record is still the chosen one.
	MoveOnFrom(view.Ref)
	OpenLog(replica.Filter)
	OpenSample(id uuid.UUID)
	// ShowEntry shows any verified entry in a dialog, even one after the date in view.
	ShowEntry(seq int64)
	// EditFinding opens the dialog for a finding, new or saved.
	EditFinding(papers.Finding)
}

// The names of the pages that screens refer to. A kind's list is named by its plural.
const (
	EngagementPage = "Engagement"
	ChecksPage     = "Checks"
	SamplesPage    = "Samples"
	PapersPage     = "Working papers"
	DocumentsPage  = "Documents"
	LogPage        = "Audit log"
	EvidencePage   = "Evidence"
	ComparePage    = "Compare"
	DuePage        = "Due"
	REP025Page     = "REP025"
	AccountPage    = "My account"
)

// Keys are what the shortcuts that many screens share do on one of them. Any may be nil.
type Keys struct {
	// Grid takes the arrow keys when nothing else has the focus.
	Grid                         *widget.Grid
	Find, Create, Export, Sample func()
	// Record acts on the record in sight.
	Record func(RecordCommand)
}

// A RecordCommand is an item of the Record menu.
type RecordCommand int

// The commands.
const (
	Edit RecordCommand = iota
	ShowActions
	NextTab
	Tick
	AddNote
	AddTag
	RaiseFinding
)

// A Pane is a part of a screen whose content is read in the background.
type Pane struct {
	Object *widget.Container
	// loads counts the calls of [Load], so that a slow one cannot overwrite a later one.
	loads int
}

// NewPane returns an empty pane.
func NewPane() *Pane { return &Pane{Object: widget.Stack()} }

// Show fills the pane at once, and abandons what it was loading.
func (p *Pane) Show(objects ...widget.Object) {
	p.loads++
	widget.Put(p.Object, objects...)
}

// A Reader is work that reads the disk or the network.
type Reader[T any] = func(context.Context) (T, error)

// Load runs read in the background, and then fills the pane with what draw makes of its
// result, or with its error. Until then the pane keeps what it held.
func Load[T any](env Env, pane *Pane, read Reader[T], draw func(T) widget.Object) widget.Object {
	window.Go(env.Window, read, filling(env, pane, draw))
	return pane.Object
}

// LoadSoon is [Load] for a read that is nearly always quick. See [window.Soon].
func LoadSoon[T any](env Env, pane *Pane, read Reader[T], draw func(T) widget.Object) widget.Object {
	window.Soon(env.Window, read, filling(env, pane, draw))
	return pane.Object
}

// filling begins a load, and returns what ends it.
func filling[T any](env Env, pane *Pane, draw func(T) widget.Object) func(T, error) {
	pane.loads++
	load := pane.loads
	return func(result T, err error) {
		switch {
		case load != pane.loads:
		case err != nil:
			pane.Show(widget.Empty(env.Explain(err)))
		case env.View != nil:
			pane.Show(draw(result))
		}
	}
}

// Later is [Load] into a new pane.
func Later[T any](env Env, read Reader[T], draw func(T) widget.Object) widget.Object {
	return Load(env, NewPane(), read, draw)
}

// FromServer makes a [Reader] of a request to the firm's server.
func FromServer[T any](env Env, request func(*client.Client, context.Context) (T, error)) Reader[T] {
	return func(ctx context.Context) (none T, err error) {
		c, err := env.Review.Client()
		if err != nil {
			return none, err
		}
		return request(c, ctx)
	}
}
