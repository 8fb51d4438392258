package records

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
)

// MoveOnFrom chooses the row after a record that has been dealt with. Only a filtered list is a queue.
func (l *List) MoveOnFrom(id uuid.UUID) {
	if row := l.rows.Index(id); row >= 0 && id == l.chosen && l.View.Describe(l.query) != "" {
		l.grid.Choose(row + 1)
	}
}

// rowToChoose returns the chosen record's row. If a change has taken it out of the list, the next takes its place.
func (l *List) rowToChoose(rows view.List) int {
	if row := rows.Index(l.chosen); row >= 0 {
		return row
	}
	return max(l.rows.Index(l.chosen), 0)
}

// showLastDealtWith leaves the last record of a queue in sight beside the empty list, to show what became of it.
func (l *List) showLastDealtWith() {
	if _, found := l.View.Outline(l.kind, l.chosen); found {
		l.detail.Open(l.kind, l.chosen)
		return
	}
	l.detail.Clear()
}
