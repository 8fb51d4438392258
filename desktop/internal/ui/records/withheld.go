package records

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// whoElseCan lists the actions that the user's role lacks, with a line for each set of people who can take them.
func (s *shownRecord) whoElseCan() widget.Object {
	lines := widget.Column()
	for i, w := range s.withheld {
		samePeople := func(other view.Withheld) bool { return other.Roles == w.Roles && other.People == w.People }
		if slices.IndexFunc(s.withheld, samePeople) < i {
			continue
		}
		var labels []string
		for _, other := range s.withheld {
			if samePeople(other) {
				labels = append(labels, other.Action.Label)
			}
		}
		people := widget.If(w.People == "", "", " ("+w.People+")")
		lines.Add(widget.Hint("Only " + w.Roles + people + " can: " + strings.Join(labels, " · ")))
	}
	return lines
}

// whoElseAdds says who can add to the list, if the user is one of the staff and cannot.
func (l *List) whoElseAdds() (lines []widget.Object) {
	if !l.IsStaff() {
		return nil
	}
	for _, w := range view.WithheldFrom(l.User, l.kind, nil, l.Review.Replica.Now()) {
		hint := widget.Hint("Only " + w.Roles + " can " + widget.If(w.Action.Verb == record.Import, "import", "add one"))
		hint.Wrapping = fyne.TextWrapOff
		lines = append(lines, widget.Centre(hint))
	}
	return lines
}
