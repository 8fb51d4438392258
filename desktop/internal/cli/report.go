package cli

import (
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
	Final        bool   `help:"Leave off the marks of a draft. Whatever is still open is listed all the same."`
	AnnualReview string `placeholder:"ID" help:"Write this annual review's packet, in place of the report."`
}

func (reportCommand) Help() string {
	return "The report runs the checks, and draws on the working papers. Its format follows the file's extension: " +
		".pdf, .docx, .xlsx or .md.\n\n" +
		example("report --replica review --out report.pdf", "report --replica review --annual-review 5c1e09af --out packet.pdf")
}

func (p *reportCommand) Run(c *console) error {
	if err := p.settle(p.File); err != nil {
		return err
	}
	format, err := document.FormatOf(p.Out)
	if err != nil || format == document.CSV {
		return advise(misusef("a report cannot be written as %s", p.Out), "End the file's name in .pdf, .docx, .xlsx or .md.")
	}
	if p.AnnualReview != "" {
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
