package records

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// kindParts returns what a few kinds show before and after their plain fields. A kind needs none.
func (s *shownRecord) kindParts() (before, after []widget.Object) {
	if s.blind {
		return nil, nil
	}
	switch r := s.record.(type) {
	case *record.AR:
		before = s.riskChart(r)
	case *record.Review:
		before, after = s.challengeNotices(r), findingRows(r.Findings)
	case *record.MIReturn:
		before = slices.Concat(queryNotice(r), returnChart(r, s.returns), s.countsTable(r))
	case *record.AnnualReview:
		button := widget.IconButton("Print the packet…", theme.DocumentPrintIcon(), func() { s.printPacket(r) })
		before = append(before, widget.Buttons(button))
	case *record.Approval:
		if r.IsYearly() && !s.View.IsIntake() {
			write := func() { forms.SaveYearlyPaper(s.Env, r) }
			before = append(before, widget.Buttons(widget.IconButton("Write it for the board…", theme.DocumentPrintIcon(), write)))
		}
	case *record.Proposal:
		after = s.proposed(r)
	case *record.Rubric:
		after = append(after, widget.Section("Questions"))
		for _, item := range r.Items {
			after = append(after, widget.Across([]float32{40, 1, 96},
				widget.Muted(item.Item), widget.Text(forms.Question(item.Question, item.Critical)), widget.Hint(item.Basis)))
		}
	case *record.LedgerEntry:
		if s.reversal != nil {
			before = append(before, widget.Pair("Reversed by", s.RecordLink(s.reversal.TxID, view.RefTo(s.reversal))))
		} else if reverse := forms.CreateButton(s.Env, "Reverse", r.Reversal()); reverse != nil && r.Reverses == "" {
			before = append(before, widget.Buttons(reverse))
		}
	case *record.Risk:
		for i, control := range s.View.ControlsOf(r.ID) {
			after = append(after,
				widget.Pair(widget.If(i == 0, "Controls", ""), s.RecordLink(control.Title(), control.Ref)))
		}
	case *record.User:
		if s.profile != nil {
			before = s.Fields(record.Values(s.profile), "id", "name", "erased", "imported", "createdAt", "updatedAt")
		}
	}
	return before, after
}

// kindTabs returns the tabs that a few kinds have of their own.
func (s *shownRecord) kindTabs() (tabs []tab) {
	switch r := s.record.(type) {
	case *record.AR:
		return s.arTabs(record.Kinds())
	case *record.AnnualReview:
		return []tab{{"Packet", func() widget.Object { return s.packet(r) }}}
	case *record.User:
		tabs = append(tabs, s.entriesTab("Activity", replica.Filter{Actor: r.ID}, "This user has done nothing yet."))
		if record.FirmWide.Has(r.Role) {
			tabs = append(tabs, tab{"Keys", func() widget.Object { return Keys(s.Env, r.ID) }})
		}
		if s.User.Role == record.Admin {
			tabs = append(tabs, tab{"Devices", func() widget.Object { return Devices(s.Env, r.ID) }})
		}
	}
	return tabs
}

func (s *shownRecord) entriesTab(name string, filter replica.Filter, ifNone string) tab {
	return tab{name, func() widget.Object { return s.Entries(filter, ifNone) }}
}

// packet is the Packet tab of an annual review.
func (s *shownRecord) packet(a *record.AnnualReview) widget.Object {
	var points []widget.Point
	for _, point := range a.RiskLine {
		points = append(points, widget.Point{At: point.On.Start(), Value: point.Score})
	}
	from, to := day.New(a.CycleYear, 1, 1), min(day.New(a.CycleYear, 12, 31), a.UpdatedAt.Date())
	column := widget.Column(widget.Hint("As it stood when the packet was last gathered. "+
		"It is frozen once it goes for sign-off."),
		widget.Section("Risk"), widget.RiskChart(points, from.Start(), to.End()))
	add := func(kind *record.Kind, lines []record.PacketLine) {
		column.Add(widget.Section(kind.Plural))
		if len(lines) == 0 {
			column.Add(widget.Muted("None in this cycle."))
		}
		for _, line := range lines {
			column.Add(widget.Across([]float32{98, 1}, s.LinkTo(line.On.Long(), kind.Name, line.ID),
				widget.Text(line.Summary)))
		}
	}
	add(record.Breaches, a.Breaches)
	add(record.Reviews, a.Reviews)
	add(record.MIReturns, a.Returns)
	return widget.Scroll(column)
}

func (s *shownRecord) printPacket(a *record.AnnualReview) {
	name := fmt.Sprintf("%s annual review %d", s.ARName(a.ARID), a.CycleYear)
	s.SaveDocument("Print the annual review", name, []document.Format{document.PDF},
		func(v *view.View, _ document.Format) (document.Document, error) {
			return report.AnnualReview(v, a)
		})
}
