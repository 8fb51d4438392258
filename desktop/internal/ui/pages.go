package ui

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A screen is the content of a page. It keeps its own filters and selection.
type screen interface {
	// draw returns the screen as the session's view now has it.
	draw() fyne.CanvasObject
}

// drawing is a screen that has nothing to keep.
type drawing func() fyne.CanvasObject

func (d drawing) draw() fyne.CanvasObject { return d() }

// commands are what a screen does for the keys that mean something on many. A nil one does nothing.
type commands struct {
	grid                         *look.Grid
	detail                       *detail
	find, create, export, sample func()
}

// A page is an item of the sidebar.
type page struct {
	name, group string
	screen      screen
	// keys is set by the screen as it draws.
	keys commands
	// always means that the page can be shown even if the records cannot.
	always bool
	object fyne.CanvasObject
	fresh  bool
}

// The pages that others lead to.
const (
	logPage      = "Audit log"
	samplesPage  = "Samples"
	papersPage   = "Working papers"
	evidencePage = "Evidence"
	comparePage  = "Compare"
)

func (s *session) newPages() (pages []*page) {
	add := func(group, name string, content screen) *page {
		pages = append(pages, &page{name: name, group: group, screen: content})
		return pages[len(pages)-1]
	}
	lists := func(group string, kinds ...*record.Kind) {
		for _, kind := range kinds {
			list := &listScreen{session: s, kind: kind, query: view.Query{Kind: kind.Route}}
			list.query.Sort = map[*record.Kind]string{record.ARs: "band", record.CalendarItems: "dueOn"}[kind]
			list.query.Descending = list.query.Sort != ""
			add(group, kind.Plural, list)
		}
	}
	add("", "Overview", drawing(s.drawOverview))
	lists("", record.ARs, record.Breaches, record.Reviews, record.MIReturns, record.AnnualReviews, record.ConductEvents)
	add("Review", logPage, &logScreen{session: s})
	add("Review", "Checks", &checksScreen{session: s})
	add("Review", samplesPage, &samplesScreen{session: s})
	add("Review", papersPage, &papersScreen{session: s})
	add("Review", evidencePage, drawing(s.drawEvidence)).always = true
	add("Review", comparePage, &compareScreen{session: s})
	add("The firm", record.Firms.Plural, &firmScreen{session: s})
	lists("The firm", record.CalendarItems, record.Risks, record.Controls, record.LedgerEntries)
	add("The firm", "Exposure", drawing(s.drawExposure))
	add("The firm", "REP025", &rep025Screen{session: s})
	lists("The firm", record.Users, record.SMFHolders, record.Rubrics)
	if s.ws.HasServer() {
		add("The firm", "My account", drawing(s.drawAccount))
	}
	return pages
}

func (s *session) pageNamed(name string) *page {
	return s.pages[slices.IndexFunc(s.pages, func(p *page) bool { return p.name == name })]
}

// visit goes to a page, remembering the way back.
func (s *session) visit(name string) {
	if p := s.pageNamed(name); p != s.page {
		s.trail = append(s.trail[max(len(s.trail)-50, 0):], s.page)
		s.win.Canvas().Unfocus()
		s.show(p)
	}
}

// revisit is like visit, for a screen whose filter or selection has just been set.
func (s *session) revisit(name string) {
	p := s.pageNamed(name)
	if p.fresh = false; p == s.page {
		s.show(p)
	}
	s.visit(name)
}

func (s *session) back() {
	if n := len(s.trail); n > 0 {
		previous := s.trail[n-1]
		s.trail = s.trail[:n-1]
		s.show(previous)
	}
}

func (s *session) show(p *page) {
	if s.shut != nil && !p.always {
		p = s.pageNamed(evidencePage)
	}
	s.page = p
	if s.view != nil || s.shut != nil {
		if !p.fresh {
			p.object, p.fresh = p.screen.draw(), true
		}
		look.Fill(s.frame.content, p.object)
	}
	look.Fill(s.frame.sidebar, s.sidebarItems()...)
	s.frame.update()
}

func (s *session) sidebarItems() (items []fyne.CanvasObject) {
	group := ""
	for _, p := range s.pages {
		if p.group != group {
			group = p.group
			items = append(items, look.NewDrawing(fyne.NewSize(0, 22), func(pen *look.Pen) {
				pen.Write(strings.ToUpper(p.group), look.Type{Colour: look.Dim, Size: 10.5, Bold: true}, 10, 14, pen.Width)
			}))
		}
		items = append(items, look.NewHotspot(p.name, fyne.NewSize(0, 23), func(pen *look.Pen) {
			t := look.Type{}
			if p == s.page {
				t.Colour, t.Bold = look.Accent, true
				pen.Fill(look.Accent, 0.15, 0, 1, pen.Width, pen.Height-2, 5)
			} else if s.shut != nil && !p.always {
				t.Colour = look.Dim
			}
			pen.Write(p.name, t, 10, pen.Height/2, pen.Width-36)
			if count := s.countFor(p); count > 0 {
				pen.Write(strconv.Itoa(count), look.Caption(fyne.TextAlignTrailing), pen.Width-48, pen.Height/2, 40)
			}
		}, func() { s.visit(p.name) }))
	}
	return items
}

// countFor returns the number beside a page's name: unresolved breaches, or exceptions.
func (s *session) countFor(p *page) int {
	if checks, ok := p.screen.(*checksScreen); ok {
		return checks.exceptions()
	}
	if p.name == record.Breaches.Plural && s.view != nil {
		return s.overview.Tiles[0].Count
	}
	return 0
}

func (s *session) typedKey(key fyne.KeyName) {
	switch grid := s.page.keys.grid; {
	case key == fyne.KeyF5:
		s.sync(true)
	case key == fyne.KeyEscape && grid != nil:
		s.focus(grid.Keyboard())
	case grid != nil:
		grid.Key(key)
	}
}

// openList shows the list that a query gives.
func (s *session) openList(q view.Query) {
	name := record.Lookup(q.Kind).Plural
	s.pageNamed(name).screen.(*listScreen).query = q
	s.revisit(name)
}

func (s *session) openSubject(kind *record.Kind, id uuid.UUID) {
	if r, err := s.view.Get(kind, id); err != nil {
		s.tell("The "+kind.Noun()+" cannot be opened", s.explain(err))
	} else {
		s.openRecord(r)
	}
}

// openRecord shows a record in its list, or on the page of the record that it belongs to. Its outline is enough.
func (s *session) openRecord(r record.Record) {
	s.closeDialogs()
	kind, id := record.KindOf(r), r.Base().ID
	switch kind {
	case record.Firms:
		s.visit(kind.Plural)
		return
	case record.Profiles:
		kind = record.Users
	case record.RiskScores:
		kind, id = record.ARs, r.Base().ARID
	}
	s.pageNamed(kind.Plural).screen.(*listScreen).reveal(id)
	s.revisit(kind.Plural)
}

// emptyPage is a page with only its title, and why it has no more.
func emptyPage(title, why string) fyne.CanvasObject {
	return container.NewBorder(toolbar(title, nil), nil, nil, nil, look.Empty(why))
}

// toolbar is a page's top row: its title, what fills the middle, and its buttons.
func toolbar(title string, middle fyne.CanvasObject, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	heading := look.Heading(title)
	heading.Wrapping, heading.Selectable = fyne.TextWrapOff, false
	if middle == nil {
		middle = container.NewStack()
	}
	return container.NewBorder(nil, nil, heading, look.Inset(2, 0, container.NewHBox(buttons...)), look.Inset(2, 6, middle))
}
