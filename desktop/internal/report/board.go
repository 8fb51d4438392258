package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/board"
	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// BoardPaper returns the paper for the firm's governing body.
func BoardPaper(v *view.View, p board.Paper) document.Document {
	d := frame(v, "Oversight of appointed representatives: "+p.Period.String())
	var rows [][]document.Cell
	for _, decision := range p.Decisions {
		rows = append(rows, []document.Cell{document.Text(decision.What), document.Text(decision.AR),
			document.Text(decision.Record), document.Int(decision.Seq)})
	}
	decisions := section("What needs a decision", slices.Concat(cautions(v), []document.Block{
		table("Nothing is waiting for one.", rows, column("Decision", 3.4), column("AR", 2.2), column("Record", 2.2), figures("Entry", 0.8)),
	})...)
	d.Sections = slices.Concat([]document.Section{decisions}, boardFigures(v, p))
	return d
}

// SelfAssessment returns a yearly paper for the governing body to approve, with the figures for its year.
func SelfAssessment(v *view.View, a *record.Approval, p board.Paper) document.Document {
	d := frame(v, a.Heading)
	state := document.Callout{Tone: document.Warn, Text: "This is for approval. None is recorded yet."}
	if a.ApprovedOn != "" {
		state = document.Callout{Tone: document.Good, Text: strings.TrimSpace(fmt.Sprintf("Approved on %s (%s). %s",
			a.ApprovedOn.Long(), strings.ToLower(record.Label(a.Approver)), a.Minute))}
	}
	var actions [][]document.Cell
	for _, r := range v.Following(view.RefTo(a)) {
		item := view.One[*record.ActionItem](v, r.ID)
		if item != nil {
			actions = append(actions, []document.Cell{document.Text(r.FullTitle()),
				document.Text(v.Name(record.Users.Name, item.OwnerID)), dateCell(item.DueOn), document.Text(r.StatusCell().Text)})
		}
	}
	var gaps document.Block = document.Bullets(a.Gaps)
	if len(a.Gaps) == 0 {
		gaps = document.Paragraph("None is recorded.")
	}
	d.Sections = append([]document.Section{
		section("", append(cautions(v), state, given(fact("Recorded in", "Entry "+evidence.Number(v.Seq(a)))))...),
		section("Assessment", document.Paragraph(cmp.Or(a.Assessment, "None is written here. See its attachments."))),
		section("Gaps found", gaps, document.Subheading("Actions"), table("No action cites this paper.", actions,
			column("Action", 4), column("Owner", 1.8), column("Due", 1.2), column("Status", 1))),
	}, boardFigures(v, p)...)
	return d
}

func boardFigures(v *view.View, p board.Paper) (sections []document.Section) {
	for _, topic := range p.Topics {
		s := section(topic.Heading, comparison(p, topic))
		switch topic.Heading {
		case board.RiskBands:
			s.Blocks = append(s.Blocks, document.Subheading("Who moved"), movesTable(p.Moves))
		case board.Checks:
			s.Blocks = slices.Insert(s.Blocks, 0, document.Block(checkTotals(p)))
		}
		if topic.Trend.Label != "" {
			s.Blocks = append(s.Blocks, trendChart(topic.Trend))
		}
		sections = append(sections, s)
	}
	if p.Unfinished {
		sections[0].Blocks = slices.Insert(sections[0].Blocks, 0, document.Block(document.Callout{Tone: document.Warn,
			Text: fmt.Sprintf("The period has not ended. Its figures run only to %s, beside the whole of the one before.", v.Today().Long())}))
	}
	return append(sections, sources(v, p))
}

func comparison(p board.Paper, topic board.Topic) document.Table {
	var rows [][]document.Cell
	for _, f := range topic.Figures {
		change := "–"
		if by := len(f.Now) - len(f.Before); by != 0 {
			change = fmt.Sprintf("%+d", by)
		}
		rows = append(rows, []document.Cell{document.Text(f.Label), document.Int(len(f.Now)), document.Int(len(f.Before)),
			document.Text(change)})
	}
	what := "In the period"
	if topic.Heading == board.RiskBands || topic.Heading == board.Overdue || topic.Heading == board.Checks {
		what = "At the period's end"
	}
	return table("None, in either period.", rows, column(what, 4.4), figures(p.Period.String(), 1.5),
		figures(p.Period.Before().String(), 1.5), figures("Change", 0.9))
}

func movesTable(moves []board.Move) document.Table {
	var rows [][]document.Cell
	for _, m := range moves {
		from, to := view.RiskCell(m.From), view.RiskCell(m.To)
		rows = append(rows, []document.Cell{document.Text(m.AR), document.Toned(from.Text, from.Tone),
			document.Toned(to.Text, to.Tone), document.Int(m.Seq)})
	}
	return table("No AR changed band.", rows, column("AR", 4), column("From", 1.6), column("To", 1.6), figures("Entry", 0.9))
}

func checkTotals(p board.Paper) document.Paragraph {
	total := func(tallies []checks.Tally) (sum checks.Counts) {
		for _, t := range tallies {
			sum = sum.Plus(t.Counts)
		}
		return sum
	}
	return paragraph("These are what a reviewer's checks give on the firm's whole history to each date, at the default "+
		"thresholds. A lead needs judgement, and breaks no rule by itself.\n%s: %s.\n%s: %s.",
		p.Period, total(p.Checks), p.Period.Before(), total(p.ChecksBefore))
}

func trendChart(t board.Trend) document.LineChart {
	chart := document.LineChart{Max: 5, Caption: t.Label + " in each quarter, by the day that it ends"}
	for i, q := range t.Quarters {
		chart.Points = append(chart.Points, document.Point{At: q.Last().Start(), Value: float64(t.Counts[i])})
	}
	return chart
}

func sources(v *view.View, p board.Paper) document.Section {
	list := func(seqs []int64) document.Cell { return document.Text(strings.Trim(fmt.Sprint(seqs), "[]")) }
	var rows [][]document.Cell
	for _, topic := range p.Topics {
		for _, f := range topic.Figures {
			if len(f.Now)+len(f.Before) > 0 {
				rows = append(rows, []document.Cell{document.Text(topic.Heading + ": " + f.Label), list(f.Now), list(f.Before)})
			}
		}
	}
	return section("Where each figure comes from",
		document.Paragraph("Each figure counts the entries of the firm's signed log that are listed here. Open one in the "+
			"audit log, or with “counterfoil show NUMBER”. Confidential records are counted and named, so show this paper to no AR."),
		table("There are no figures.", rows, column("Figure", 2), column(p.Period.String(), 3), column(p.Period.Before().String(), 3)),
		provenance(v))
}
