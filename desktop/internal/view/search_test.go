package view_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func viewOf(t *testing.T, records ...record.Record) *view.View {
	t.Helper()
	log := replicatest.NewLog(t)
	for _, r := range records {
		replicatest.Put(log, record.Create, r)
	}
	return replicatest.View(t, log, "")
}

func titlesFound(t *testing.T, v *view.View, typed string, limit int) string {
	t.Helper()
	results, err := v.Search(typed, nil, limit)
	replicatest.Check(t, err)
	var titles []string
	for _, hit := range results.Hits {
		titles = append(titles, hit.Subject)
	}
	return strings.Join(titles, ", ")
}

// copies returns reviews that all repeat one item of a rubric.
func copies(n int, item string) (reviews []record.Record) {
	for i := range n {
		reviews = append(reviews, &record.Review{CaseRef: fmt.Sprint(i), Findings: []record.Finding{{Question: item}}})
	}
	return reviews
}

func TestAnOldTitleBeatsAnyAmountOfNewerBoilerplate(t *testing.T) {
	v := viewOf(t, append([]record.Record{
		&record.Breach{Heading: "Affordability"},
		&record.Breach{Heading: "No affordability test"},
		&record.Breach{Heading: "Payslips", Description: "Affordability was overstated."},
	}, copies(2500, "Affordability is evidenced.")...)...)
	sameText(t, titlesFound(t, v, "affordability", 4), "Affordability, No affordability test, Payslips, Case 2499")
}

func TestAPlainSpellingFindsEveryAlphabetsAndTheOtherWayRound(t *testing.T) {
	names := map[string]string{
		"Łukasz": "Lukasz", "Sørensen": "sorensen", "Đurić": "duric", "Weißmann": "weissm", "Kjær": "kjaer",
		"Yıldız": "yildiz", "Wałęsa": "WAŁĘ", "Strasse": "Straße", strings.Repeat("ł", 50): strings.Repeat("l", 50),
	}
	var ars []record.Record
	for name := range names {
		ars = append(ars, &record.AR{LegalName: name})
	}
	v := viewOf(t, ars...)
	for name, typed := range names {
		sameText(t, titlesFound(t, v, typed, 9), name)
		list, err := v.Select(view.Query{Kind: record.ARs.Route, Text: typed})
		replicatest.Check(t, err)
		sameText(t, list.Len(), "1")
	}
}

func TestASearchTakesAPhraseAndAKind(t *testing.T) {
	log := replicatest.NewLog(t)
	renamed := &record.Breach{Heading: "Late fee"}
	replicatest.Put(log, record.Create, renamed)
	renamed.Heading = "Fee late"
	replicatest.Put(log, record.Update, renamed)
	replicatest.Put(log, record.Create, &record.Risk{Heading: "Late fees"})
	replicatest.Put(log, record.Create, &record.Breach{Heading: "Late", Description: "Fee"})
	v := replicatest.View(t, log, "")

	for typed, want := range map[string]string{
		`late fee`: "Late fees, Fee late, Late", `"late fee"`: "Late fee", `late KIND:risks`: "Late fees", `kind:ar late`: "",
	} {
		sameText(t, titlesFound(t, v, typed, 9), want)
	}
	results, err := v.Search(`"late fee"`, record.Breaches, 9)
	replicatest.Check(t, err)
	sameText(t, results.Hits[0].Past, "true")
	for _, typed := range []string{"late kind:nothing", "kind:risk kind:breach late", "kind:risk-score a", strings.Repeat("a", 201)} {
		if _, err := v.Search(typed, nil, 9); !errors.Is(err, view.ErrBadSearch) {
			t.Errorf("%.30q gave %v", typed, err)
		}
	}
}

func TestAHitShowsItsWordsUnderTheirLabels(t *testing.T) {
	v := viewOf(t, &record.Breach{Meta: record.Meta{Status: record.InRemediation}, Heading: "Fee", Description: "It was\nlate."})
	results, err := v.Search("remediation late", nil, 1)
	replicatest.Check(t, err)
	context := results.Hits[0].Context
	sameText(t, context, "Description: It was late. · Status: In remediation")
	var marked []string
	for _, piece := range context {
		if piece.Matched {
			marked = append(marked, piece.Text)
		}
	}
	sameText(t, marked, "[late remediation]")
}

func TestResultsSayWhatTheyLeaveOut(t *testing.T) {
	v := viewOf(t, copies(1100, "The fee is fair.")...)
	for typed, want := range map[string]string{`fee`: "true false", `"fair fee"`: "false true", `"is fee" 77`: "false false"} {
		results, err := v.Search(typed, nil, 5)
		replicatest.Check(t, err)
		sameText(t, fmt.Sprint(results.More, results.GaveUp), want)
	}
}
