package records

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// owed shows each thing that is due because of the record, with a way to meet any that needs another record.
func (s *shownRecord) owed() (rows []widget.Object) {
	for _, task := range s.tasks {
		deadline, what := s.View.Deadline(task.By), task.What
		var buttons []widget.Object
		if task.ID != s.record.Base().ID {
			what += ", " + s.View.Name(task.Kind.Name, task.ID)
			buttons = append(buttons, widget.NewButton("Open", func() { s.OpenRecord(view.Ref{Kind: task.Kind, ID: task.ID, AR: task.AR}) }))
		} else if task.What == record.AnnualReviewTask {
			buttons = s.toAnnualReview(task.AR)
		} else if task.Draft != nil && task.What != record.FollowUpTask {
			if button := forms.CreateButton(s.Env, "Record it", task.Draft); button != nil {
				buttons = append(buttons, button)
			}
		}
		rows = append(rows, notice(deadline.Tone, what+": "+deadline.Text, buttons...))
	}
	return rows
}

// toAnnualReview leads to an AR's review that is under way or, for a user who may draft one, to a new one.
func (s *shownRecord) toAnnualReview(ar uuid.UUID) []widget.Object {
	for begun := range s.View.Outlines(record.AnnualReviews, ar) {
		if begun.Status() != record.SignedOff {
			return []widget.Object{widget.NewButton("Open", func() { s.OpenRecord(begun.Ref) })}
		}
	}
	if button := forms.CreateButton(s.Env, "Start it", forms.NewAnnualReview(s.Env, ar)); button != nil {
		return []widget.Object{button}
	}
	return nil
}

// sequels lists the records that were raised because of this one, and offers the next.
func (s *shownRecord) sequels() (rows []widget.Object) {
	if s.blind {
		return nil
	}
	for i, r := range s.following {
		text := r.Kind.Label + ": " + r.Title()
		if status := r.StatusCell().Text; status != "" {
			text += " · " + status
		}
		rows = append(rows, widget.Pair(widget.If(i == 0, "Followed by", ""), s.RecordLink(text, r.Ref)))
	}
	kind := record.KindOf(s.record)
	if kind.Sequels == nil {
		return rows
	}
	var buttons []widget.Object
	for _, sequel := range kind.Sequels(s.record, s.View.Today()) {
		if button := forms.CreateButton(s.Env, sequel.Label, sequel.Draft); button != nil {
			buttons = append(buttons, button)
		}
	}
	if buttons != nil {
		rows = append(rows, widget.Buttons(buttons...))
	}
	return rows
}
