package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/counterfoil/desktop/internal/board"
	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Figures works out the board's figures for a period.
func (v *Verified) Figures(ctx context.Context, p board.Period, progress replica.Progress) (none board.Paper, err error) {
	switch {
	case v.view.IsIntake():
		return none, errors.New("a board paper needs the firm's own log, since an intake cannot show how things stood in the past")
	case p.From > v.view.Today():
		return none, fmt.Errorf("%s has not begun: the records in view end on %s", p, v.view.Today().Long())
	}
	end, err := v.endOf(ctx, p.To, progress)
	if err != nil {
		return none, err
	}
	before, err := v.endOf(ctx, p.Before().To, progress)
	if err != nil {
		return none, err
	}
	return board.New(v.view, p, end, before)
}

func (v *Verified) endOf(ctx context.Context, last day.Date, progress replica.Progress) (end board.End, err error) {
	end.View = v.view
	if last < v.view.Today() {
		end.View, err = v.review.View(last)
	}
	if err == nil {
		end.Results, err = checks.RunOnVerified(ctx, end.View, checks.Options{}, progress)
	}
	return end, err
}

// SaveBoardPaper writes the paper for a period.
func (v *Verified) SaveBoardPaper(ctx context.Context, path string, p board.Period, progress replica.Progress) (papers.Export, error) {
	figures, err := v.Figures(ctx, p, progress)
	if err != nil {
		return papers.Export{}, err
	}
	return v.Export(ctx, path, func(shown *view.View, _ document.Format) (document.Document, error) {
		return report.BoardPaper(shown, figures), nil
	})
}

// SaveYearlyPaper writes a self-assessment or a Consumer Duty report, with the figures for its year.
func (v *Verified) SaveYearlyPaper(ctx context.Context, path string, a *record.Approval, progress replica.Progress) (papers.Export, error) {
	if !a.IsYearly() {
		return papers.Export{}, fmt.Errorf("%q is neither a self-assessment nor a Consumer Duty report", a.Heading)
	}
	figures, err := v.Figures(ctx, board.YearTo(cmp.Or(a.CoversTo, a.ApprovedOn, a.CreatedAt.Date())), progress)
	if err != nil {
		return papers.Export{}, err
	}
	return v.Export(ctx, path, func(shown *view.View, _ document.Format) (document.Document, error) {
		return report.SelfAssessment(shown, a, figures), nil
	})
}
