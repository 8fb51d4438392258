package report

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// awkward are what a spreadsheet, an export or the reader is apt to change.
var awkward = []string{
	"a", "Łódź", "王", "e\u0301", "\u212b", "\u202a", "\u202c", "\u200b", "\u200f", "\ufeff", "\u00a0", "\u2028", "\uffff", " ", "\t",
	"'", `"`, `="1"`, "=", "-", "+", "@", ",", ";", "007", "1.0", "4.47701E+11", "#N/A", "n/a", "Total", "[U+202A]", "[", "_x000D_", "😀",
}

// A dice makes records from one seed.
type dice struct{ *rand.Rand }

// text is never blank, and has a line break only if it may.
func (d dice) text(breaks ...string) string {
	pieces, text := append(breaks, awkward...), ""
	for range 1 + d.IntN(3) {
		text += pieces[d.IntN(len(pieces))]
	}
	if cell.Clean(text) == "" {
		return text + "x" + text
	}
	return text
}

func (d dice) prose() string { return d.text("\n", "\r\n", "\r") }

func (d dice) instant() record.Time {
	return record.At(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(d.Int64N(int64(365 * 24 * time.Hour)))))
}

func TestAnyExportedListImportsAgainUnchanged(t *testing.T) {
	for seed := range uint64(3) {
		d, log := dice{rand.New(rand.NewPCG(seed, 0))}, replicatest.NewLog(t)
		put := func(r record.Record) { replicatest.Put(log, record.Create, r) }
		name := ""
		for i := range 40 {
			if i%2 == 0 { // Each firm is appointed twice.
				name = d.text()
			}
			ar := &record.AR{Meta: record.Meta{Status: record.Active}, LegalName: name, FRN: fmt.Sprint(990100 + i/2), Type: record.FullAR,
				Jurisdiction: "GB", AppointedOn: day.New(2020+i%2, 1, 1), ContactPhone: d.text(), Notes: d.prose()}
			put(ar)
			put(&record.Breach{Meta: record.Meta{ARID: ar.ID, Status: record.Open}, Heading: d.text(), Description: d.prose(), Category: "other",
				Severity: record.Minor, CustomerImpact: "none", AwareAt: d.instant(), RootCauses: []string{d.text(), d.text()}})
			put(&record.LedgerEntry{Meta: record.Meta{ARID: ar.ID}, TxID: d.text(), Kind: record.Commission, Note: d.prose(),
				Pence: record.Pence(2*d.Int64N(1e9) - 1e9 + 1), Currency: []string{"GBP", "EUR", "SEK"}[i%3], Date: d.instant().Date()})
			put(&record.Review{Meta: record.Meta{ARID: ar.ID, Status: record.Complete}, CaseRef: d.text(), Notes: d.prose(),
				Score: new(d.Int64N(101)), CompletedAt: d.instant()})
			put(&record.AnnualReview{Meta: record.Meta{ARID: ar.ID, Status: record.SignedOff}, CycleYear: 2024, Solvency: d.prose(),
				SignedOffAt: d.instant(), DirectorName: d.text()})
			put(&record.MIReturn{Meta: record.Meta{ARID: ar.ID, Status: record.Accepted}, Year: 2024, Quarter: 1 + i%4,
				NewBusinessPence: record.Pence(d.Int64N(1e11)), NewBusinessCount: d.Int64N(1e6), NilReason: d.prose()})
			own := record.Meta{ARID: ar.ID}
			put(&record.ActionItem{Meta: record.Meta{ARID: ar.ID, Status: record.Open}, Heading: d.text(), Detail: d.prose(),
				Type: record.FollowUp, OwedBy: record.TheAR, DueOn: d.instant().Date()})
			put(&record.Agreement{Meta: own, Type: record.ARAgreement, From: d.instant().Date(), Limits: d.text(),
				Activities: []string{"introducing", "advising-mortgages"}})
			put(&record.Person{Meta: own, Name: d.text(), Function: d.text(), StartedOn: d.instant().Date()})
			put(&record.Notice{Meta: own, Type: record.ChangeOfDetails, Regulator: record.FCA, Change: d.text(),
				EffectiveOn: d.instant().Date(), SentAt: d.instant()})
			put(&record.Approval{Meta: own, Type: record.Promotion, Heading: d.text(), FirstUsedOn: d.instant().Date()})
			complaint := record.ConductEvent{Meta: record.Meta{ARID: ar.ID}, Type: record.Complaint, OccurredAt: d.instant(), Detail: d.prose()}
			put(new(complaint))
			put(new(complaint)) // Another customer's.
			if i < 8 {
				d.putAppointment(put, ar)
			}
		}
		put(&record.Breach{Meta: record.Meta{Status: record.Open}, Heading: "The firm's own", Category: "other",
			Severity: record.Minor, CustomerImpact: "none", AwareAt: d.instant()})
		v := replicatest.View(t, log, "")
		for _, kind := range importer.Kinds() {
			wantRoundTrip(t, v, kind)
		}
	}
}

// putAppointment adds a record of each kind that an AR's appointment rests on, and some that it must not see.
func (d dice) putAppointment(put func(record.Record), ar *record.AR) {
	own, hidden := record.Meta{ARID: ar.ID}, record.Confidence{Confidential: true, AboutAR: ar.ID}
	put(&record.ActionItem{Meta: record.Meta{ARID: ar.ID, Status: record.Open}, Heading: d.text(), Type: record.FollowUp,
		OwedBy: record.TheAR, DueOn: d.instant().Date(), Detail: d.prose()})
	put(&record.Agreement{Meta: own, Type: record.ARAgreement, From: d.instant().Date(), Limits: d.prose(),
		Activities: []string{"introducing", "advising-mortgages"}, Products: []string{d.text(), d.text()}})
	put(&record.Person{Meta: own, Name: d.text(), Function: d.text(), StartedOn: d.instant().Date(), Fitness: "concerns"})
	put(&record.Notice{Meta: own, Type: record.ChangeOfDetails, Regulator: record.FCA, Change: d.prose(),
		EffectiveOn: d.instant().Date(), SentAt: d.instant()})
	put(&record.Approval{Confidence: hidden, Type: record.DueDiligence, Heading: d.text(), Solvency: d.prose()})
	put(&record.Breach{Meta: record.Meta{Status: record.Open}, Confidence: hidden, Heading: d.text(), Category: "other",
		Severity: record.Minor, CustomerImpact: "none", AwareAt: d.instant()})
	put(&record.ConductEvent{Meta: own, Type: record.Complaint, OccurredAt: d.instant(), Detail: d.prose(),
		RedressPence: new(record.Pence(d.Int64N(2) * 12_50))})
}
