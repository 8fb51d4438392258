package cli

import (
	"example.com/counterfoil/desktop/internal/board"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

type reportCommand struct {
	File string `arg:"" optional:"" help:"The same as --out."`
	viewFlags
	outFlags
	Final          bool   `help:"Leave off the marks of a draft. Whatever is still open is listed all the same."`
	Board          string `xor:"paper" placeholder:"PERIOD" help:"Write the board's paper for a quarter (2026-Q3), a year (2026), or the twelve months to a date."`
	SelfAssessment string `xor:"paper" placeholder:"ID" help:"Write this self-assessment or Consumer Duty report, with its year's figures."`
	AnnualReview   string `xor:"paper" placeholder:"ID" help:"Write this annual review's packet, in place of the report."`
}

func (reportCommand) Help() string {
	return "The report runs the checks, and draws on the working papers. Its format follows the file's extension: " +
		".pdf, .docx, .xlsx or .md.\n\n" +
		example("report --replica review --out report.pdf", "report --replica firm --board 2026-Q3 --out board.docx",
			"report --replica review --annual-review 5c1e09af --out packet.pdf")
}

func (p *reportCommand) Run(c *console) error {
	if err := p.settle(p.File); err != nil {
		return err
	}
	format, err := document.FormatOf(p.Out)
	if err != nil || format == document.CSV {
		return advise(misusef("a report cannot be written as %s", p.Out), "End the file's name in .pdf, .docx, .xlsx or .md.")
	}
	switch {
	case p.Board != "":
		return p.boardPaper(c)
	case p.SelfAssessment != "":
		return p.yearlyPaper(c)
	case p.AnnualReview != "":
		return c.rely(p.viewFlags, func(v *review.Verified) error { return c.wrote(v.Export(c.ctx, p.Out, p.packet)) })
	}
	return c.read(p.viewFlags, func(r reading) error {
		checked, err := r.Check(c.ctx, r.view, nil, c.progress("Verifying and testing"))
		if err != nil {
			return err
		}
		return c.wrote(checked.Report(c.ctx, p.Out, p.Final))
	})
}

func (p *reportCommand) packet(v *view.View, _ document.Format) (document.Document, error) {
	found, err := findRecord(v, p.AnnualReview, record.AnnualReviews)
	if err != nil {
		return document.Document{}, err
	}
	return report.AnnualReview(v, found.(*record.AnnualReview))
}

func (p *reportCommand) boardPaper(c *console) error {
	period, err := board.ParsePeriod(p.Board)
	if err != nil {
		return misuse(err)
	}
	return c.rely(p.viewFlags, func(v *review.Verified) error {
		return c.wrote(v.SaveBoardPaper(c.ctx, p.Out, period, c.progress("Testing")))
	})
}

func (p *reportCommand) yearlyPaper(c *console) error {
	return c.rely(p.viewFlags, func(v *review.Verified) error {
		found, err := findRecord(v.View(), p.SelfAssessment, record.Approvals)
		if err != nil {
			return err
		}
		return c.wrote(v.SaveYearlyPaper(c.ctx, p.Out, found.(*record.Approval), c.progress("Testing")))
	})
}
