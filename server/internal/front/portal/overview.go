package portal

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func overview(v *visit) (*page, error) {
	ar, err1 := v.ownAR()
	tasks, err2 := v.tasks()
	scores, err3 := allOf[*record.RiskScore](v)
	warnings, err4 := v.handOvers(day.Of(v.now).AddMonths(-6))
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	due := section{Title: "What is due", Text: "Nothing is waiting on you."}
	if tasks != nil {
		due.Text, due.Table = "", tableOf("What", "Status", "Last day")
	}
	for _, t := range tasks {
		due.Table.add(value{Text: t.title, Href: t.href, Note: t.say(excerpt(t.asked))}, t.state, value{Text: t.by.Long()})
	}
	standing := section{Title: "Your standing", Facts: []fact{
		{"Principal", value{Text: v.caller.Firm.LegalName, Note: "FRN " + v.caller.Firm.FRN}},
		{"Appointment", badge(ar.Status)},
	}, Links: []link{{Label: "Your details", Href: recordPath(ar)}}}
	if scores != nil {
		standing.Facts = append(standing.Facts, fact{"Risk band", band(scores[len(scores)-1])})
	}
	return &page{Title: ar.LegalName, Sections: append(warnings, due, standing),
		Actions: []link{{Label: "Report a breach", Href: kindPath(record.Breaches) + "/new"}}}, nil
}

func band(s *record.RiskScore) value {
	shown := badge(s.Band)
	shown.Text += fmt.Sprintf(" · %d", s.Score)
	return shown
}

// riskBands is the page of an AR's risk. It lists changes of band in place of
// every score, since most scores change no band.
func riskBands(v *visit) (*page, error) {
	scores, err := allOf[*record.RiskScore](v)
	if err := cmp.Or(err, v.loadPeople()); err != nil {
		return nil, err
	}
	p := &page{Title: record.RiskScores.Plural,
		Lead: "Your principal scores each AR from 0 to 100, over the last 12 months. " +
			"The bands begin at 0 (low), 20 (moderate), 40 (elevated), 60 (high) and 80 (critical)."}
	if scores == nil {
		p.Sections = []section{{Text: "You have no score yet. The first comes with your appointment."}}
		return p, nil
	}
	latest := scores[len(scores)-1]
	p.Badge = band(latest)
	p.Sections = []section{{Title: "Changes of band", Table: v.bandChanges(scores)}, scoreBreakdown(latest)}
	return p, nil
}

func (v *visit) bandChanges(scores []*record.RiskScore) *table {
	t := tableOf("When", "From", "To", "Because of", "Caused by")
	for i, s := range slices.Backward(scores) {
		from := value{Text: "First score"}
		if i > 0 && scores[i-1].Band == s.Band {
			continue
		} else if i > 0 {
			from = band(scores[i-1])
		}
		t.add(value{Text: day.Clock(s.CreatedAt.Time()), Href: recordPath(s)}, from, band(s),
			value{Text: inWords(s.Cause)}, value{Text: cmp.Or(v.people[s.CausedBy], theSystem)})
	}
	return t
}

func scoreBreakdown(s *record.RiskScore) section {
	t := &table{Columns: []column{{Label: "Input"}, {Label: "Why"}, {"Weight", true}, {"Points", true}}}
	for _, in := range s.Inputs {
		t.add(value{Text: record.Label(in.Input)}, value{Text: withoutStatistics(in.Explanation)},
			value{Text: in.Weight.String()}, value{Text: fmt.Sprintf("%.1f", in.Points())})
	}
	return section{
		Title: "What makes up the score", Text: "As worked out on " + day.Clock(s.CreatedAt.Time()) + ".", Table: t,
	}
}

// The two ways in which the explanation of an odd return ends, for a reviewer who will check the arithmetic.
var (
	deviations = regexp.MustCompile(`, with a standard deviation of \S+ \(z = \D?([\d.,]+)\)\.$`)
	noVariance = regexp.MustCompile(`, with no variation, .*\(z = \S+\)\.$`)
)

// withoutStatistics rewords a score's explanation, which was fixed when the score was made.
func withoutStatistics(explanation string) string {
	explanation = deviations.ReplaceAllString(explanation, ". That gap is $1 times as wide as your usual ups and downs.")
	return noVariance.ReplaceAllString(explanation, ". The figure had never varied, so any change stands out.")
}
