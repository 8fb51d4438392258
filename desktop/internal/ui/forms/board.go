package forms

import (
	"context"
	"errors"

	"example.com/counterfoil/desktop/internal/board"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

var boardFormats = []document.Format{document.DOCX, document.PDF}

// SaveBoardPaper asks for a period and a file, and writes the paper.
func SaveBoardPaper(env screen.Env) {
	v, period := env.View, widget.NewEntry(env.View.Today().Quarter().Add(-1).String(), "")
	options := widget.Field("Period", period, "A quarter such as 2026 Q3, a year, or the last day of any twelve months, as 2026-03-31.")
	env.Save(screen.File{Title: "Write a board paper", Name: "board-paper", Formats: boardFormats, Options: options,
		Prepare: func() (screen.Saver, error) {
			p, err := board.ParsePeriod(period.Text)
			return func(ctx context.Context, path string, progress replica.Progress) (papers.Export, error) {
				verified, err := env.Review.Verified(ctx, v, progress)
				if err != nil {
					return papers.Export{}, err
				}
				return verified.SaveBoardPaper(ctx, path, p, progress)
			}, err
		}})
}

// SaveYearlyPaper writes a self-assessment or a Consumer Duty report for the board.
func SaveYearlyPaper(env screen.Env, a *record.Approval) {
	env.SaveWith("Write it for the board", string(a.Type), boardFormats,
		env.Verified(func(ctx context.Context, v *review.Verified, path string) (papers.Export, error) {
			return v.SaveYearlyPaper(ctx, path, a, nil)
		}))
}

// StartSelfAssessment asks which year, and opens a self-assessment that starts from that year's records.
func StartSelfAssessment(env screen.Env) {
	v, end := env.Latest, widget.NewDateEntry(env.Latest.Today())
	body := widget.Field("For the twelve months to", end, "It starts with that year's figures, and with what the checks found.")
	env.Ask("Start a self-assessment", 520, body, "Start", func(d *window.Dialog) {
		last, err := widget.ParseDate(end.Text)
		if err == nil && (last == "" || last > v.Today()) {
			err = errors.New("give a day that has come")
		}
		if err != nil {
			d.Fail(err)
			return
		}
		var figures board.Paper
		d.Finish(func(ctx context.Context) error {
			verified, err := env.Review.Verified(ctx, v, d.Progress)
			if err == nil {
				figures, err = verified.Figures(ctx, board.YearTo(last), d.Progress)
			}
			return err
		}, func() { CreateFrom(env, figures.SelfAssessment()) })
	})
}
