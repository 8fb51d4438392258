package records

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// OpenBlind shows a file review without the firm's answers, or anything that gives them away.
// The record takes no commands.
func (d *Detail) OpenBlind(id uuid.UUID) {
	d.shown, d.waiting = nil, nil
	v, s := d.env.View, &shownRecord{Env: d.env, detail: d, blind: true}
	read := func(context.Context) (*record.Review, error) { return record.Get[*record.Review](v, id) }
	screen.Load(d.env, d.pane, read, func(r *record.Review) widget.Object {
		s.record = review.Blind(r)
		hint := widget.Hint("The firm's answers stay hidden until you have given yours.")
		return widget.Page(widget.Column(widget.Heading(v.Title(r)), hint), s.fields())
	})
}

// leftOut names the fields that the Details tab does not list. A blanked "no" would read as the firm's answer.
func (s *shownRecord) leftOut() []string {
	if s.blind {
		return append([]string{"criticalFail"}, shownElsewhere...)
	}
	// A review that came from a register was marked on no rubric here.
	if r, ok := s.record.(*record.Review); ok && r.Imported && r.Findings == nil {
		return append([]string{"criticalFail", "rubricVersion"}, shownElsewhere...)
	}
	// The title is the action, and what a pending one asks for is set out as changes.
	if p, ok := s.record.(*record.Proposal); ok {
		request := widget.If(p.Status == record.PendingApproval, "request", "")
		return append([]string{"action", "version", request}, shownElsewhere...)
	}
	return shownElsewhere
}
