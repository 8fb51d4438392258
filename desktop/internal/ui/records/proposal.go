package records

import (
	"context"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// proposed shows what a pending proposal would change, and offers to approve it.
func (s *shownRecord) proposed(p *record.Proposal) []widget.Object {
	if p.Status != record.PendingApproval {
		return nil
	}
	v := s.View
	read := func(context.Context) (review.Proposed, error) { return s.Review.ReadProposal(v, p) }
	return []widget.Object{screen.Later(s.Env, read, func(proposed review.Proposed) widget.Object {
		column := widget.Column()
		if proposed.Changes != nil {
			column.Add(screen.ChangeTable("Now", "Proposed", proposed.Changes))
		}
		if proposed.WhyNot == nil {
			approve := widget.Primary("Approve…", func() { forms.Approve(s.Env, p) })
			column.Add(widget.Buttons(approve.EnabledIf(s.WhyNoWrites() == "")))
		} else if s.IsStaff() {
			column.Add(notice(view.Neutral, s.Explain(proposed.WhyNot)))
		}
		return column
	})}
}
