package ui

import (
	"image/color"
	"slices"

	"fyne.io/fyne/v2/theme"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/assurance"
	"example.com/counterfoil/desktop/internal/ui/engagement"
	"example.com/counterfoil/desktop/internal/ui/fieldwork"
	"example.com/counterfoil/desktop/internal/ui/firm"
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A page is a screen, with its place in the sidebar and what it last drew.
type page struct {
	name   string
	group  record.Group
	screen screen.Screen
	keys   screen.Keys
	// drawn is nil if the screen must be drawn again.
	drawn widget.Object
	// ink is the colour of text when the page was last shown.
	ink color.Color
}

// The sidebar's groups besides those that list records.
const (
	reviewGroup   record.Group = "Review"
	evidenceGroup record.Group = "Evidence"
)

var groups = []record.Group{reviewGroup, record.IntakeGroup, record.NetworkGroup, record.FirmGroup, evidenceGroup}

// A navigator holds the pages, and shows one at a time.
type navigator struct {
	env     screen.Env
	pages   []*page
	current *page
	history []*page
	content *widget.Container
	sidebar *sidebar
	// onShown hears when a page has been shown.
	onShown func()

	lists   map[*record.Kind]*records.List
	log     *assurance.Log
	samples *fieldwork.Samples
}

const maxHistory = 50

func newNavigator(env screen.Env, role record.Role, freshSync func()) *navigator {
	n := &navigator{env: env, content: widget.Stack(widget.Empty("Opening the replica…")),
		lists: map[*record.Kind]*records.List{}, log: &assurance.Log{Env: env}, samples: fieldwork.NewSamples(env)}
	add := func(group record.Group, name string, content screen.Screen) {
		n.pages = append(n.pages, &page{name: name, group: group, screen: content})
	}
	isStaff := role == record.Admin || role == record.Officer
	add(widget.If(isStaff, record.NetworkGroup, reviewGroup), "Overview", fieldwork.Overview{Env: env})
	add(record.NetworkGroup, screen.DuePage, records.NewDue(env))
	add(reviewGroup, screen.EngagementPage, engagement.NewScreen(env))
	add(reviewGroup, screen.ChecksPage, fieldwork.NewChecks(env))
	add(reviewGroup, screen.SamplesPage, n.samples)
	add(reviewGroup, screen.DocumentsPage, viewer.NewLibrary(env))
	add(reviewGroup, screen.PapersPage, workpapers.NewScreen(env))
	add(record.FirmGroup, record.Firms.Plural, firm.NewScreen(env))
	held := view.KindsIn(env.Review.Replica.State().Key)
	for _, kind := range record.AllKinds() {
		// A kind with no group still has a list, which is reached from an AR's page or by a link.
		if kind != record.Firms {
			n.lists[kind] = records.NewList(env, kind)
			add(widget.If(slices.Contains(held, kind), kind.Group, record.NoGroup), kind.Plural, n.lists[kind])
		}
	}
	add(record.FirmGroup, "Exposure", firm.Exposure{Env: env})
	add(record.FirmGroup, screen.REP025Page, &firm.REP025{Env: env})
	if env.Connection.HasServer {
		add(record.FirmGroup, screen.AccountPage, firm.Account{Env: env})
	}
	add(evidenceGroup, screen.LogPage, n.log)
	add(evidenceGroup, screen.EvidencePage, assurance.Evidence{Env: env, FreshSync: freshSync})
	add(evidenceGroup, screen.ComparePage, &assurance.Compare{Env: env, FreshSync: freshSync})
	n.current = n.pages[0]
	n.sidebar = newSidebar(n, role)
	return n
}

func (n *navigator) page(name string) *page {
	return n.pages[slices.IndexFunc(n.pages, func(p *page) bool { return p.name == name })]
}

func (n *navigator) pagesIn(group record.Group) []*page {
	return slices.DeleteFunc(slices.Clone(n.pages), func(p *page) bool { return p.group != group })
}

// available reports whether a page can be shown. Only the evidence page can be when the records cannot.
func (n *navigator) available(p *page) bool {
	return n.env.Unreadable == nil || p.name == screen.EvidencePage
}

func (n *navigator) show(p *page) {
	if !n.available(p) {
		p = n.page(screen.EvidencePage)
	}
	if p != n.current {
		n.sidebar.unfold(p.group)
		n.page(screen.EngagementPage).drawn = nil // Work on any page changes what is left to do.
	}
	n.current = p
	if n.env.View != nil || n.env.Unreadable != nil {
		n.draw(p)
	}
	n.onShown()
}

func (n *navigator) draw(p *page) {
	ink := theme.Color(widget.Ink)
	// Out of sight, a page's parts miss any change of theme, and Fyne lets go of what it drew for them.
	isStale := p.drawn != nil || p.ink != nil && p.ink != ink
	if p.drawn == nil {
		p.drawn = p.screen.Draw(&p.keys)
	}
	p.ink = ink
	widget.If(isStale, widget.Fill, widget.Put)(n.content, p.drawn)
}

func (n *navigator) CurrentPage() string { return n.current.name }

func (n *navigator) Visit(name string) {
	if p := n.page(name); p != n.current {
		n.history = append(n.history[max(len(n.history)-maxHistory, 0):], n.current)
		n.env.Native.Canvas().Unfocus()
		n.show(p)
	}
}

func (n *navigator) back() {
	if last := len(n.history) - 1; last >= 0 {
		previous := n.history[last]
		n.history = n.history[:last]
		n.show(previous)
	}
}

func (n *navigator) Redraw(name string) {
	n.page(name).drawn = nil
	n.show(n.current)
}

func (n *navigator) RedrawAll() {
	for _, p := range n.pages {
		p.drawn = nil
	}
	n.show(n.current)
}

// reopen goes to a page whose filter or selection has just been set.
func (n *navigator) reopen(name string) {
	n.env.CloseDialogs()
	if n.current.name == name {
		n.Redraw(name)
		return
	}
	n.page(name).drawn = nil
	n.Visit(name)
}

func (n *navigator) OpenList(q view.Query) {
	kind := record.Lookup(q.Kind)
	n.lists[kind].SetQuery(q)
	n.reopen(kind.Plural)
}

func (n *navigator) OpenRecord(ref view.Ref) {
	kind, id := ref.Kind, ref.ID
	switch kind {
	case record.Profiles:
		_, isPerson := n.env.View.Outline(record.People, id)
		kind = widget.If(isPerson, record.People, record.Users)
	case record.RiskScores:
		kind, id = record.ARs, ref.AR
	}
	if list := n.lists[kind]; list != nil {
		list.Choose(id)
	}
	n.reopen(kind.Plural)
}

func (n *navigator) MoveOnFrom(ref view.Ref) {
	if n.current.name == ref.Kind.Plural && n.lists[ref.Kind] != nil {
		n.lists[ref.Kind].MoveOnFrom(ref.ID)
	}
}

func (n *navigator) OpenLog(filter replica.Filter) {
	n.log.SetFilter(filter)
	n.reopen(screen.LogPage)
}

func (n *navigator) OpenSample(id uuid.UUID) {
	n.samples.Choose(id)
	n.reopen(screen.SamplesPage)
}

func (n *navigator) ShowEntry(seq int64) { assurance.ShowEntry(n.env, seq) }

func (n *navigator) EditFinding(f papers.Finding) { workpapers.EditFinding(n.env, f) }
