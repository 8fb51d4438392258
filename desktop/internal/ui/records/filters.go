package records

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// scopeBar is the row under the toolbar: the AR, the range of dates, and the grouping.
func (l *List) scopeBar() widget.Object {
	from, to := l.dateBox("From", &l.query.Period.From), l.dateBox("To", &l.query.Period.To)
	boxes, weights := []widget.Object{l.dateChoice(), from, to, l.groupChoice()}, []float32{1.4, 1, 1, 1.7}
	if l.kind.Field("arId") != nil {
		ar := forms.FilterPicker(l.Env, record.ARs, l.query.AR, func(ar uuid.UUID) {
			l.query.AR = ar
			l.fill()
		})
		boxes, weights = slices.Insert(boxes, 0, widget.Object(ar)), slices.Insert(weights, 0, 2)
	}
	return widget.Inset(2, 0, widget.Panes(weights, boxes...))
}

// dateChoice chooses which of the record's dates the range tests.
func (l *List) dateChoice() *widget.Choice {
	var options []widget.Option
	for _, dating := range view.Datings(l.kind) {
		// On its own, a label such as "Signed off" would read as a filter by status.
		label := widget.If(dating.Label == "Date", dating.Label, "Date: "+dating.Label)
		options = append(options, widget.Opt(dating.Name, label))
	}
	return widget.NewChoice(options, l.query.Period.Field, func(field string) {
		l.query.Period.Field = field
		l.fill()
	})
}

// dateBox edits one end of the range. It applies a date as soon as the text is one.
func (l *List) dateBox(placeholder string, end *day.Date) *widget.Entry {
	box := widget.NewDateEntry(*end)
	box.PlaceHolder = placeholder
	box.OnChanged = func(text string) {
		if date, err := widget.ParseDate(text); err == nil && date != *end {
			*end = date
			l.fill()
		}
	}
	// Text that is no date filters nothing, so it must not stay as if it did.
	box.OnLeft = func() {
		if _, err := widget.ParseDate(box.Text); err != nil {
			l.Announce("“" + box.Text + "” is not a date, so the filter is as it was.")
		}
		box.Replace(end.Long())
	}
	box.OnSubmitted = func(string) { box.OnLeft() }
	return box
}

func (l *List) groupChoice() *widget.Choice {
	options := []widget.Option{{Label: "Not grouped"}}
	for _, column := range l.View.ListOf(l.kind).GroupColumns() {
		options = append(options, widget.Opt(column.Name, "Group by: "+column.Heading))
	}
	return widget.NewChoice(options, l.groupBy, func(column string) {
		l.groupBy = column
		l.fill()
	})
}
