package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

var check = replicatest.Check

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(t *testing.T, format document.Format, d document.Document) string {
	t.Helper()
	var out bytes.Buffer
	check(t, document.Write(&out, format, d))
	return out.String()
}

// wantWords looks for each phrase in the document's Markdown, less its escapes.
func wantWords(t *testing.T, d document.Document, phrases ...string) string {
	t.Helper()
	text := strings.ReplaceAll(written(t, document.Markdown, d), `\`, "")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q does not say %q", d.Title, phrase)
		}
	}
	return text
}

// wantRoundTrip exports a kind in each format, and imports it again.
func wantRoundTrip(t *testing.T, v *view.View, kind *record.Kind) {
	t.Helper()
	list := must(v.Select(view.Query{Kind: kind.Name}))
	for _, format := range []document.Format{document.CSV, document.XLSX} {
		file := must(importer.Open(kind, strings.NewReader(written(t, format, List(v, list, format))), importer.Options{}))
		preview := file.Read(view.All[*record.AR](v, uuid.Nil), time.Now())
		records := slices.Collect(list.Records())
		if len(preview.Problems) > 0 || len(preview.Rows) != list.Len() {
			t.Fatalf("%s as %s: %d rows of %d, with problems %v", kind.Plural, format, len(preview.Rows), list.Len(), preview.Problems)
		}
		for i, row := range preview.Rows {
			if len(row.Problems) > 0 {
				t.Fatalf("%s as %s: %v", kind.Plural, format, row.Problems)
			}
			for _, f := range importer.Fields(kind) {
				if kind.Field(f.Name) != nil && !f.Of(row.Record).Equal(f.Of(records[i])) {
					t.Fatalf("%s as %s: %s came back as %q from %q", kind.Plural, format, f.Label, f.Of(row.Record).Input(), f.Of(records[i]).Input())
				}
			}
		}
	}
}

func TestAwkwardValuesImportAgainUnchanged(t *testing.T) {
	log := replicatest.NewLog(t)
	secondHalfPastOne := time.Date(2024, 10, 27, 1, 30, 0, 0, time.UTC)
	for _, frn := range []string{"099001", "990002"} {
		ar := &record.AR{Meta: record.Meta{Status: record.Active}, LegalName: "=Łódź & Söhne, \"Example\"", FRN: frn, Type: record.FullAR, CompanyNumber: "00012345",
			Jurisdiction: "GB", ContactPhone: "+44 20 7946 0000", Notes: "- one\n- two", AppointedOn: "2021-02-03"}
		replicatest.Put(log, record.Create, ar)
		replicatest.Put(log, record.Create, &record.Breach{Meta: record.Meta{ARID: ar.ID, Status: record.Open}, Heading: "@SUM(A1)", Category: "other",
			Severity: record.Minor, CustomerImpact: "none", AwareAt: record.At(secondHalfPastOne), ReportedAt: record.At(log.Now.Add(-123456 * time.Microsecond))})
	}
	v := replicatest.View(t, log, "")
	wantRoundTrip(t, v, record.ARs)
	wantRoundTrip(t, v, record.Breaches)
}

func TestListAndLogKeepToTheirDateAndSaySo(t *testing.T) {
	log := replicatest.NewLog(t)
	seq := replicatest.Put(log, record.Create, &record.Breach{Heading: "Early breach", Description: "At length", Severity: record.Minor})
	log.Now = log.Now.AddDate(0, 1, 0)
	replicatest.Put(log, record.Create, &record.Breach{Heading: "Late breach", Severity: record.Minor})
	v := replicatest.View(t, log, "2025-06-15")

	list := must(v.Select(view.Query{Kind: "breach"}.With("severity", "minor")))
	text := wantWords(t, List(v, list, document.Markdown), "As of the end of 15 Jun 2025", "Severity: Minor", "Early breach") +
		wantWords(t, Log(v, replica.Filter{SubjectType: "breach"}, document.Markdown), "As of the end of 15 Jun 2025", "Kind: Breach", "Early breach")
	if strings.Contains(text, "Late breach") || strings.Contains(text, "At length") {
		t.Errorf("too much is shown:\n%s", text)
	}

	rows := must(csv.NewReader(strings.NewReader(written(t, document.CSV, Log(v, replica.Filter{From: 1}, document.CSV)))).ReadAll())
	want := must(v.Log.Entry(seq)).Hash.String() + ",2025-06-15T23:59:59+01:00"
	if len(rows) != 2 || !strings.HasSuffix(strings.Join(rows[1], ","), want) {
		t.Errorf("the log is %q", rows)
	}
}
