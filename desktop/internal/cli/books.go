package cli

import (
	"cmp"
	"errors"
	"io/fs"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// tableFlags are those of a command that prints a table, or writes it to a file.
type tableFlags struct {
	viewFlags
	outFlags
}

// A tabulation is a command's document in a format, and a way to print the rest of what it found.
type tabulation struct {
	document func(document.Format) document.Document
	say      func()
}

// tabulate prints the one table of the document's CSV form, unless there is a file to write.
func (c *console) tabulate(flags tableFlags, work func(*view.View) (tabulation, error)) error {
	if _, err := document.FormatOf(flags.Out); err != nil && flags.Out != "" {
		return misuse(err)
	}
	return c.rely(flags.viewFlags, func(v *review.Verified) error {
		t, err := work(v.View())
		if err = cmp.Or(err, v.View().Err()); err != nil {
			return err
		} else if flags.Out != "" {
			return c.wrote(v.Export(c.ctx, flags.Out, func(_ *view.View, format document.Format) (document.Document, error) {
				return t.document(format), nil
			}))
		}
		defer t.say()
		return c.table(t.document(document.CSV).Sections[0].Blocks[0].(document.Table))
	})
}

type exposureCommand struct{ tableFlags }

func (exposureCommand) Help() string {
	return "Amounts in JSON are whole pence, or hundredths of another currency. A total for all ARs has no arId.\n\n" +
		example("exposure --replica review", "exposure --replica review --as-of 2026-03-31 --out exposure.xlsx")
}

func (e *exposureCommand) Run(c *console) error {
	return c.tabulate(e.tableFlags, func(v *view.View) (tabulation, error) {
		return tabulation{func(document.Format) document.Document { return report.Exposure(v) }, func() {
			for _, total := range v.Exposure() {
				c.emit(total)
			}
			c.noteIfAny(v.ExposureGaps().Note())
		}}, nil
	})
}

type rep025Command struct {
	tableFlags
	YearEnd moment `placeholder:"DATE" help:"The last day of the year. If left out, the firm's latest accounting reference date."`
}

func (rep025Command) Help() string {
	return view.REP025Caveat + "\n\n" + example("rep025 --replica firm --year-end 2026-03-31 --out rep025.xlsx")
}

func (p *rep025Command) Run(c *console) error {
	return c.tabulate(p.tableFlags, func(v *view.View) (tabulation, error) {
		end := p.YearEnd.date
		if ends := v.YearEnds(); end == "" && len(ends) > 0 {
			end = ends[0]
		}
		if end == "" {
			return tabulation{}, advise(misusef("the firm has not set its accounting reference date"),
				"Give the last day of the year with --year-end.")
		}
		w := v.REP025(end)
		return tabulation{func(f document.Format) document.Document { return report.REP025(v, w, f) },
			func() { sayREP025(c, w, v.Today()) }}, nil
	})
}

func sayREP025(c *console, w view.REP025, today day.Date) {
	for _, row := range w.Rows {
		c.emit(struct {
			ARID       uuid.UUID     `json:"arId"`
			Name       string        `json:"name"`
			FRN        string        `json:"frn,omitzero"`
			Type       record.ARType `json:"type"`
			Complaints int64         `json:"complaints"`
			Upheld     int64         `json:"upheld"`
			Reported   *int64        `json:"inMiReturns,omitzero"`
			Closed     int64         `json:"closed"`
			Inactivity string        `json:"reasonForInactivity,omitzero"`
			Ledger     view.Exposure `json:"ledger"`
		}{row.AR.ID, row.AR.LegalName, row.AR.FRN, row.AR.Type, row.Complaints, row.Upheld,
			either(row.Unreported, nil, &row.Reported), row.Closed, row.Inactivity, row.Ledger})
	}
	c.noteIfAny(w.Note)
	c.note("The year runs from %s to %s. %s %s", w.From.Long(), w.To.Long(), w.Filing(today).Text, view.REP025Caveat)
	if w.Foreign != nil {
		c.note("Warning: amounts in other currencies than sterling are left out. An .xlsx, .pdf or .md file lists them.")
	}
}

type reconcileCommand struct {
	Reply []string `arg:"" help:"The saved pages of the FCA Register's reply to /Firm/{FRN}/AR, in any order, or their folder."`
	tableFlags
}

func (reconcileCommand) Help() string {
	return "Nothing is fetched. A difference is a finding about the firm, so the exit code is 0 once the lists are " +
		"compared.\n\n" +
		example("reconcile register.json --replica review", "reconcile register-pages --replica review --out differences.pdf")
}

func (r *reconcileCommand) Run(c *console) error {
	invalid := func(err error) error {
		return &failure{Kind: "invalid-file", Message: "The reply cannot be compared: " + err.Error(),
			Advice: "Save each page of the Register's reply for this firm again, unedited.", exit: exitFailed}
	}
	reply, err := reconcile.Open(r.Reply, importer.Options{})
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return err
	} else if err != nil {
		return invalid(err)
	}
	return c.tabulate(r.tableFlags, func(v *view.View) (none tabulation, err error) {
		result, err := reconcile.Compare(v, reply)
		if v.Err() != nil {
			return none, err
		} else if err != nil {
			return none, invalid(err)
		}
		for _, note := range result.Notes {
			c.note("Note: %s", note)
		}
		return tabulation{func(f document.Format) document.Document { return report.Reconciliation(v, result, f) }, func() {
			for _, difference := range result.Differences {
				c.emit(difference)
			}
			c.note("%s", result.Summary())
		}}, nil
	})
}
