package report_test

import (
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestDocumentsOfTheDemo(t *testing.T) {
	demo := demotest.Start(t)
	w := demo.Replica(t, demo.Firms[0], record.Auditor)
	demo.Stop()
	v := must(w.View(""))
	for _, kind := range importer.Kinds() {
		report.WantRoundTrip(t, v, kind)
	}
	for _, kind := range record.Kinds() {
		report.Written(t, document.CSV, report.List(v, must(v.Select(view.Query{Kind: kind.Name})), document.CSV))
	}

	results := must(checks.Run(t.Context(), v, checks.Options{}, nil))
	d := must(report.Review(v, w.Papers, results))
	report.Written(t, document.PDF, d)
	report.Written(t, document.XLSX, d)
	text := report.WantWords(t, d, "Notice of appointment", "Lead")
	for result := range results.All() {
		for _, seq := range result.Seqs {
			if result.Outcome == checks.Exception && !strings.Contains(text, must(v.Log.Entry(seq)).Hash.String()) {
				t.Fatalf("the index lacks entry %d, which %s cites", seq, result.Check)
			}
		}
	}
}
