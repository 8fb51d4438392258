package risk_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// A page is docs/risk.md.
type page string

// table returns the rows, without their headings, of the table in a section.
func (p page) table(t *testing.T, section string) (rows [][]string) {
	t.Helper()
	_, text, _ := strings.Cut(string(p), "\n### "+section+"\n")
	text, _, _ = strings.Cut(text, "\n#")
	for line := range strings.Lines(text) {
		if cells := strings.Split(line, "|"); strings.HasPrefix(line, "| ") {
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			rows = append(rows, cells[1:len(cells)-1])
		}
	}
	if len(rows) < 2 {
		t.Fatalf("the page has no table under %q", section)
	}
	return rows[1:]
}

// firm makes the records that the page's tables list.
func (p page) firm(t *testing.T) *source {
	src, ids := &source{}, map[string]uuid.UUID{}
	add := func(kind *record.Kind, ar, fields string, cells ...string) {
		r := kind.New()
		*r.Base() = record.Meta{ID: uuid.New(), ARID: ids[ar]}
		for i, name := range strings.Fields(fields) {
			if err := kind.Field(name).Of(r).Set(cells[i]); err != nil {
				t.Fatal(err)
			}
		}
		src.records = append(src.records, r)
	}
	for _, row := range p.table(t, "ARs") {
		ar := &record.AR{Meta: record.Meta{ID: uuid.New(), Status: record.Active}, LegalName: row[0], AppointedOn: day.Date(row[1])}
		src.records, ids[row[0]] = append(src.records, ar), ar.ID
		add(record.AnnualReviews, row[0], "signedOffAt", row[2])
	}
	for _, table := range []struct {
		section, fields string
		kind            *record.Kind
	}{
		{"Returns", "year quarter newBusinessPence newBusinessCount complaintsReceived complaintsUpheld", record.MIReturns},
		{"Conduct events", "type occurredAt outcome", record.ConductEvents},
		{"Breach log", "awareAt severity customerImpact", record.Breaches},
		{"Completed reviews", "completedAt score", record.Reviews},
	} {
		for _, row := range p.table(t, table.section) {
			add(table.kind, row[0], table.fields, row[1:]...)
		}
	}
	return src
}

func TestWorkedExamplesInTheDocsAreRight(t *testing.T) {
	text, err := os.ReadFile("../../docs/risk.md")
	if err != nil {
		t.Fatal(err)
	}
	doc := page(text)
	asOf := day.Date(regexp.MustCompile(`scored on (\S+)`).FindSubmatch(text)[1]).End()
	all, err := risk.Load(doc.firm(t), uuid.Nil)
	if err != nil || len(all) == 0 {
		t.Fatalf("loaded %d ARs: %v", len(all), err)
	}
	for _, h := range all {
		inputs := risk.Inputs(h, risk.Compare(all, asOf), record.NewFirm("", "").Weights, asOf)
		rows := doc.table(t, h.AR.LegalName)
		for i, in := range inputs {
			got := []string{record.Label(in.Input), rows[i][1], in.Value.String(), fmt.Sprintf("%.2f", in.Points()), in.Explanation}
			if !slices.Equal(got, rows[i]) {
				t.Errorf("%s:\n got %q\nwant %q", h.AR.LegalName, got, rows[i])
			}
		}
		score := record.Weigh(inputs)
		verdict := fmt.Sprintf("%s scores **%d, %s**", h.AR.LegalName, score, record.BandOf(score))
		if !strings.Contains(string(doc), verdict) {
			t.Errorf("the page does not say %q", verdict)
		}
	}
}
