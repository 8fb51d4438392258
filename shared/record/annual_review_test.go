package record_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (f *firm) annualReview(year int) *record.AnnualReview {
	return create[*record.AnnualReview](f, f.officer, record.Create, fmt.Sprintf(`{"arId":"$AR","cycleYear":%d}`, year))
}

func TestThePacketHoldsOnlyThatARsYear(t *testing.T) {
	f := newFirm(t)
	other := create[*record.AR](f, f.admin, record.Create, `{"legalName":"Other Example Ltd","type":"AR"}`)
	create[*record.Breach](f, f.officer, record.Create, strings.Replace(breachReport, "$AR", other.ID.String(), 1))
	change(f, f.officer, record.Update, f.breach(), `{"awareAt":"2025-12-31T23:59:59Z"}`)
	f.startedReview(f.rubric())
	f.submittedReturn(`{"year":2025,"quarter":4}`)
	f.queriedReturn()
	breach, review, correction := f.breach(), f.completedReview(), f.submittedReturn(`{"year":2026,"quarter":1,"newBusinessPence":123450,"newBusinessCount":2}`)

	a := f.annualReview(2026)
	equal(t, "packet", fmt.Sprint(a.Breaches, a.Reviews, a.Returns), fmt.Sprint(
		[]record.PacketLine{{ID: breach.ID, On: "2026-04-02", Summary: "Late disclosure · material · open"}},
		[]record.PacketLine{{ID: review.ID, On: "2026-05-15", Summary: "Case C-1 · scored 50 · complete"}},
		[]record.PacketLine{{ID: correction.ID, On: "2026-03-31", Summary: "2026 Q1 · £1,234.50 from 2 cases · complaints 0 · submitted"}}))
	f.try(record.AnnualReviews, f.officer, record.Create, nil, `{"arId":"$AR","cycleYear":2027}`).refused(refusal.Invalid, "has not begun")
}

func TestTheRiskLineCarriesAScoreInAndKeepsEachDaysLast(t *testing.T) {
	f := newFirm(t)
	for score, on := range []day.Date{"2024-03-01", "2024-11-01", "2025-06-02", "2025-06-02", "2025-12-31", "2026-01-01"} {
		f.records = append(f.records, &record.RiskScore{Meta: record.Meta{ARID: f.ar.ID, CreatedAt: record.At(on.Start())}, Score: score})
	}
	equal(t, "risk line", fmt.Sprint(f.annualReview(2025).RiskLine), "[{2025-01-01 1} {2025-06-02 3} {2025-12-31 4}]")
}

func TestTheDirectorSignsThePacketAsItWasSent(t *testing.T) {
	f := newFirm(t)
	a := f.annualReview(2026)
	f.breach()
	a = change(f, f.officer, "submit", a, ``)
	f.breach()
	f.do(f.admin, "sign-off", a, `{"directorName":"Another"}`).refused(refusal.Invalid, "Director cannot be set")
	f.do(f.admin, "sign-off", a, `{"breaches":null}`).refused(refusal.Invalid, "Breaches cannot be set")

	const notes = "  Content,\r\non the whole. "
	signed := change(f, f.admin, "sign-off", a, fmt.Sprintf(`{"signOffNotes":%q}`, notes))
	equal(t, "breaches", len(signed.Breaches), 1)
	equal(t, "signature", [3]string{signed.DirectorName, signed.FirmFRN, signed.SignOffNotes}, [3]string{"Example Admin", "990001", notes})

	rejected := change(f, f.admin, "reject", a, `{"rejectionReason":"Out of date"}`)
	equal(t, "breaches once redrafted", len(change(f, f.officer, "redraft", rejected, ``).Breaches), 2)
}
