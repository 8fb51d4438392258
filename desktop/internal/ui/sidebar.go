package ui

import (
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// A sidebar lists the pages in groups that fold.
type sidebar struct {
	object    *widget.Container
	navigator *navigator
	// unfolded are the groups whose pages are listed, in the order in which they were opened.
	unfolded []record.Group
}

// maxSidebarRows is how many headings and pages fit on a screen 768 pixels high.
const maxSidebarRows = 23

func newSidebar(n *navigator, role record.Role) *sidebar {
	s := &sidebar{object: widget.Column(), navigator: n}
	switch role {
	case record.Admin:
		s.unfold(record.FirmGroup)
		s.unfold(record.NetworkGroup)
	case record.Officer:
		s.unfold(record.NetworkGroup)
	default:
		s.unfold(record.NetworkGroup)
		s.unfold(reviewGroup)
		if len(n.pagesIn(record.IntakeGroup)) > 0 {
			s.unfold(record.IntakeGroup)
		}
	}
	return s
}

// unfold lists a group's pages. It folds the groups that were opened earliest if there is no room for them.
func (s *sidebar) unfold(group record.Group) {
	if group == record.NoGroup || slices.Contains(s.unfolded, group) {
		return
	}
	s.unfolded = append(s.unfolded, group)
	for s.layOut() > maxSidebarRows && len(s.unfolded) > 1 {
		s.unfolded = s.unfolded[1:]
	}
}

func (s *sidebar) toggle(group record.Group) {
	if i := slices.Index(s.unfolded, group); i >= 0 {
		s.unfolded = slices.Delete(s.unfolded, i, i+1)
	} else {
		s.unfold(group)
	}
	s.layOut()
}

// layOut shows the rows of the unfolded groups, and returns how many rows that leaves in sight.
func (s *sidebar) layOut() (rows int) {
	listed := slices.DeleteFunc(slices.Clone(groups), func(g record.Group) bool { return len(s.navigator.pagesIn(g)) == 0 })
	for i, group := range listed {
		// The rows are made once, so that one keeps the focus when it is pressed.
		if len(s.object.Objects) == 2*i {
			pages := widget.Column()
			for _, p := range s.navigator.pagesIn(group) {
				pages.Add(s.item(p))
			}
			s.object.Objects = append(s.object.Objects, s.heading(group), pages)
		}
		pages := s.object.Objects[2*i+1].(*widget.Container)
		pages.Hidden = !slices.Contains(s.unfolded, group)
		rows += 1 + widget.If(pages.Hidden, 0, len(pages.Objects))
	}
	s.object.Refresh()
	return rows
}

func (s *sidebar) heading(group record.Group) widget.Object {
	title := strings.ToUpper(string(group))
	return widget.NewHotspot(title, 28, func(p *widget.Pen) {
		unfolded := slices.Contains(s.unfolded, group)
		colour := widget.If(!unfolded && s.navigator.current.group == group, widget.Accent, widget.Dim)
		p.Chevron(colour, 10, p.Height/2, unfolded)
		p.Write(title, widget.Font{Colour: colour, Size: 11, Bold: true}, 22, p.Height/2, p.Width-22)
	}, func() { s.toggle(group) })
}

// A counter is a screen that has a number to show beside its name.
type counter interface{ Count() int }

func (s *sidebar) item(p *page) widget.Object {
	n := s.navigator
	return widget.NewHotspot(p.name, 24, func(pen *widget.Pen) {
		font := widget.Font{Colour: widget.If(n.available(p), widget.Ink, widget.Dim)}
		if p == n.current {
			font = widget.Font{Colour: widget.Accent, Bold: true}
			pen.Fill(widget.Accent, 0.15, 0, 1, pen.Width, pen.Height-2, 5)
		}
		pen.Write(p.name, font, 22, pen.Height/2, pen.Width-26)
		if c, ok := p.screen.(counter); ok && n.env.View != nil && c.Count() > 0 {
			pen.Write(widget.Number(c.Count()), widget.Small.Right(), pen.Width-64, pen.Height/2, 56)
		}
	}, func() { n.Visit(p.name) })
}
