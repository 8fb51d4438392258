package report

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// AnnualReview returns the printed packet of any version of an annual review that is in view.
func AnnualReview(v *view.View, a *record.AnnualReview) (document.Document, error) {
	history, err := v.History(record.AnnualReviews, a.ID)
	if err != nil {
		return document.Document{}, err
	}
	at := slices.IndexFunc(history, func(version view.Version) bool {
		return version.Record != nil && bytes.Equal(record.Encode(version.Record), record.Encode(a))
	})
	if at < 0 {
		return document.Document{}, errors.New("that version of the annual review is not among the records in view")
	}
	entry := history[at].Line
	signed := a.Status == record.SignedOff && entry.Parsed.Action == record.AnnualReviews.Action("sign-off").Name()

	ar := cmp.Or(view.One[*record.AR](v, a.ARID), &record.AR{LegalName: v.Name(record.ARs.Name, a.ARID)})
	d := frame(v, a.Title()+": "+ar.LegalName)
	if !signed {
		d.Title, d.Footer = "DRAFT · "+d.Title, "DRAFT, not signed off · "+d.Footer
	}
	d.Sections = []document.Section{
		section("", append(append([]document.Block{standing(a, signed)}, cautions(v)...), given(
			fact("Representative", ar.LegalName), fact("Trading name", ar.TradingName), fact("FRN", ar.FRN),
			fact("Type", string(ar.Type)), fact("Status", record.Label(ar.Status)), fact("Reason for that status", ar.Reason),
			fact("Conclusion", record.Label(a.Conclusion)),
			fact("Appointed", ar.AppointedOn.Long()), fact("Year reviewed", fmt.Sprintf("1 Jan to 31 Dec %d", a.CycleYear)),
			fact("Reason for rejection", a.RejectionReason)))...),
	}
	if signed {
		d.Sections = append(d.Sections, section("Sign-off",
			given(fact("Director", a.DirectorName), fact("Principal's FRN", a.FirmFRN),
				fact("Signed off", day.Clock(a.SignedOffAt.Time())),
				fact("Notes, word for word", cmp.Or(a.SignOffNotes, "(none)")))))
	}
	d.Sections = append(d.Sections, assessment(a), section("Risk score", riskLine(a)),
		packet("Breaches", "Aware on", a.Breaches),
		packet("File reviews", "Completed on", a.Reviews), packet("MI returns", "Quarter end", a.Returns), complaintsOf(v, a))
	if len(a.Attachments) > 0 {
		d.Sections = append(d.Sections, attachments(a.Attachments))
	}
	proof, err := entryEvidence(v, entry)
	d.Sections = append(d.Sections, proof)
	return d, cmp.Or(err, v.Err())
}

func standing(a *record.AnnualReview, signed bool) document.Callout {
	switch {
	case signed:
		return document.Callout{Tone: document.Good,
			Text: fmt.Sprintf("Signed off by %s on %s.", a.DirectorName, a.SignedOffAt.Date().Long())}
	case a.Status == record.SignedOff:
		return document.Callout{Tone: document.Bad, Text: "Treat this as a draft. It says that it is signed off, but " +
			"the entry that holds it is not a sign-off."}
	}
	return document.Callout{Tone: document.Warn, Text: fmt.Sprintf(
		"This is a draft, and no director has signed it off. Its status is “%s”.", record.Label(a.Status))}
}

func assessment(a *record.AnnualReview) document.Section {
	s := section("Assessment")
	for _, part := range a.Sections() {
		var text document.Block = document.Paragraph(part.Input())
		if part.IsBlank() {
			text = document.Callout{Tone: document.Warn, Text: "This section was left empty."}
		}
		s.Blocks = append(s.Blocks, document.Subheading(part.Label), text)
	}
	return s
}

func riskLine(a *record.AnnualReview) document.Block {
	if len(a.RiskLine) == 0 {
		return document.Paragraph("No score in this year.")
	}
	first, last := a.RiskLine[0], a.RiskLine[len(a.RiskLine)-1]
	reading := func(p record.RiskPoint) string {
		return fmt.Sprintf("%d (%s) on %s", p.Score, record.BandOf(p.Score), p.On.Long())
	}
	chart := document.LineChart{Max: 100, Caption: "Higher is riskier. It was " + reading(first)}
	if len(a.RiskLine) > 1 {
		chart.Caption += ", and " + reading(last)
	}
	for _, p := range a.RiskLine {
		chart.Points = append(chart.Points, document.Point{At: p.On.Start(), Value: float64(p.Score)})
	}
	return chart
}

func packet(heading, dated string, lines []record.PacketLine) document.Section {
	if len(lines) == 0 {
		return section(heading, document.Paragraph("None in this year."))
	}
	var rows [][]document.Cell
	for _, line := range lines {
		rows = append(rows, []document.Cell{dateCell(line.On), document.Text(line.Summary)})
	}
	return section(heading, table("", rows, column(dated, 1), column("As it stood when this review was drawn up", 5)))
}

// complaintsOf is not part of the frozen packet, and says so.
func complaintsOf(v *view.View, a *record.AnnualReview) document.Section {
	var rows [][]document.Cell
	for _, e := range view.All[*record.ConductEvent](v, a.ARID) {
		if received := e.OccurredAt.Date(); e.Type == record.Complaint && received != "" && received.Year() == a.CycleYear {
			rows = append(rows, []document.Cell{dateCell(received), document.Text(e.Detail),
				document.Text(record.Label(e.Outcome)), dateCell(e.EndedOn())})
		}
	}
	return section("Complaints", paragraph("These, and the AR's status above, are as the firm's records stood at %s.", asOf(v)),
		table("None was received in this year.", rows, column("Received", 1.1), column("Complaint", 4), column("Outcome", 1.2),
			column("Closed", 1.1)))
}

func attachments(files []evidence.Attachment) document.Section {
	var rows [][]document.Cell
	for _, file := range files {
		rows = append(rows, []document.Cell{document.Text(file.Name), document.Int(file.Size),
			document.Text(file.SHA256.String())})
	}
	return section("Attachments", table("", rows, column("File", 3), figures("Bytes", 1),
		document.Column{Heading: "SHA-256", Weight: 2.4, Mono: true}))
}

func entryEvidence(v *view.View, entry view.Line) (document.Section, error) {
	cite := func(l view.Line) string {
		return joined("Entry "+evidence.Number(l.Parsed.Seq), l.What, l.Who(), day.Clock(l.Parsed.At))
	}
	stepUp := "None recorded"
	if seq := entry.Parsed.StepUpSeq; seq >= 0 && seq < entry.Parsed.Seq {
		found, err := v.Log.Entry(seq)
		if err != nil {
			return document.Section{}, err
		}
		stepUp = cite(v.Line(found))
	}
	facts := document.Facts{fact("Recorded in", cite(entry)), code("Entry hash", entry.Hash.String()), fact("Step-up", stepUp)}
	return section("Evidence",
		document.Paragraph("This review is held in the entry below, in the firm's signed log. The step-up is where "+
			"its author confirmed their identity before acting."),
		append(facts, provenance(v)...)), nil
}
