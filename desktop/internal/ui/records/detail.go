package records

import (
	"context"
	"slices"

	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A Detail is a pane that shows one record at a time: its status, what can be done to it, and its tabs.
type Detail struct {
	// OnTicked, if set, hears when the reviewer has ticked the record.
	OnTicked func()

	env  screen.Env
	pane *screen.Pane
	// tab names the open tab, which stays open from one record to the next.
	tab string
	// shown is nil while a record is being read. waiting then holds the command that the user has given for it.
	shown   *shownRecord
	waiting []screen.RecordCommand
}

// detailWidth is that of the pane beside a list. An AR has more tabs than any other record.
func detailWidth(kind *record.Kind) float32 {
	return screen.DetailWidth + widget.If[float32](kind == record.ARs, 70, 0)
}

// NewDetail returns an empty pane.
func NewDetail(env screen.Env) *Detail { return &Detail{env: env, pane: screen.NewPane()} }

// Object returns the pane, to lay out.
func (d *Detail) Object() widget.Object { return widget.Card(d.pane.Object) }

// Clear shows no record.
func (d *Detail) Clear() {
	d.shown = nil
	d.pane.Show(widget.Empty("There is no record to show."))
}

// Open reads a record, which hashes it again, and shows it.
func (d *Detail) Open(kind *record.Kind, id uuid.UUID) {
	d.shown, d.waiting = nil, nil
	v, s := d.env.View, &shownRecord{Env: d.env, detail: d}
	user, isStaff := d.env.User, d.env.IsStaff()
	read := func(context.Context) (*shownRecord, error) {
		err := s.read(v, kind, id)
		if err == nil && isStaff {
			s.withheld = v.WithheldOn(s.record, user, s.Review.Replica.Now())
		}
		return s, err
	}
	screen.LoadSoon(d.env, d.pane, read, func(*shownRecord) widget.Object {
		d.shown = s
		for _, command := range d.waiting {
			d.env.Post(func() { d.Run(command) })
		}
		return widget.Page(widget.Column(s.header(), s.whoElseCan()), s.drawTabs())
	})
}

// Run carries out a command on the record, as soon as that has been read.
func (d *Detail) Run(command screen.RecordCommand) {
	switch s := d.shown; {
	case s == nil:
		d.waiting = []screen.RecordCommand{command}
	case command == screen.Edit:
		s.edit()
	case command == screen.ShowActions:
		s.showActions()
	case command == screen.NextTab:
		s.tabs.SelectIndex((s.tabs.SelectedIndex() + 1) % len(s.tabs.Items))
	case command == screen.Tick:
		s.notes().Tick(papers.TickMarks[0])
	case command == screen.AddNote:
		s.notes().Add(papers.Note)
	case command == screen.AddTag:
		s.notes().Add(papers.Tag)
	case command == screen.RaiseFinding:
		s.notes().RaiseFinding()
	}
}

// A shownRecord is a whole record, with the others that its first tab shows.
type shownRecord struct {
	screen.Env
	detail *Detail
	record record.Record
	// from is zero unless an intake read the record.
	from record.Provenance
	// withheld is empty unless the user is one of the staff.
	withheld []view.Withheld
	// blind leaves out what belongs to the kind, and the records that refer to this one.
	blind bool
	// tasks are what is due because of it, following what was raised because of it, and addenda what was added to it.
	tasks     []view.Task
	following []view.Outline
	addenda   []*record.Addendum
	// Each of these is set only for the kind that it belongs to.
	profile  *record.Profile
	scores   []*record.RiskScore
	returns  []*record.MIReturn
	counts   []view.Tally
	reversal *record.LedgerEntry

	tabs *container.AppTabs
	more *widget.Button
}

// read runs in the background.
func (s *shownRecord) read(v *view.View, kind *record.Kind, id uuid.UUID) (err error) {
	if s.record, err = v.Get(kind, id); err != nil {
		return err
	}
	s.from = v.Provenance(s.record)
	s.tasks, s.addenda = v.TasksOf(s.record), v.Addenda(view.RefTo(s.record))
	if kind.Sequels != nil && kind != record.ARs {
		s.following = v.Following(view.RefTo(s.record))
	}
	switch r := s.record.(type) {
	case *record.User:
		s.profile = view.One[*record.Profile](v, id)
	case *record.AR:
		s.scores = view.All[*record.RiskScore](v, id)
		s.tasks = append(s.tasks, slices.DeleteFunc(v.Tasks(view.DueQuery{AR: id}),
			func(t view.Task) bool { return t.What != record.FollowUpTask })...)
	case *record.MIReturn:
		s.returns, s.counts = view.All[*record.MIReturn](v, r.ARID), v.FirmsCounts(r)
	case *record.LedgerEntry:
		s.reversal = v.ReversalOf(r)
	}
	return v.Err()
}

func (s *shownRecord) notes() workpapers.Notes {
	return workpapers.Notes{Env: s.Env, Record: s.record, OnMarked: func(mark papers.MarkType) {
		if mark != papers.Tick {
			s.detail.tab = "Notes"
		} else if s.detail.OnTicked != nil {
			s.detail.OnTicked()
		}
	}}
}

// A tab is drawn when it is first opened.
type tab struct {
	name string
	draw func() widget.Object
}

func (s *shownRecord) drawTabs() widget.Object {
	tabs := slices.Concat([]tab{{"Details", s.fields}}, s.kindTabs(), s.addendaTabs(),
		[]tab{{"History", func() widget.Object { return s.withTimeline(s.history()) }}, {"Notes", s.notes().Draw}})
	var items []*container.TabItem
	for _, t := range tabs {
		items = append(items, container.NewTabItem(t.name, widget.Stack()))
	}
	s.tabs = container.NewAppTabs(items...)
	s.tabs.SelectIndex(max(slices.IndexFunc(tabs, func(t tab) bool { return t.name == s.detail.tab }), 0))
	drawSelected := func() {
		if content := s.tabs.Selected().Content.(*widget.Container); len(content.Objects) == 0 {
			widget.Put(content, tabs[s.tabs.SelectedIndex()].draw())
		}
	}
	s.tabs.OnSelected = func(item *container.TabItem) {
		s.detail.tab = item.Text
		drawSelected()
	}
	s.tabs.MinSize() // Fyne refreshes all that is in the tabs when it first measures them.
	drawSelected()
	return s.tabs
}
