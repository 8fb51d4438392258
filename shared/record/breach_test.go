package record_test

import (
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const breachReport = `{"arId":"$AR","title":"Late disclosure","category":"disclosure","severity":"material",
	"customerImpact":"none","awareAt":"2026-04-01T23:30:00Z"}`

func (f *firm) breach() *record.Breach {
	return create[*record.Breach](f, f.officer, record.Create, breachReport)
}

func (f *firm) complaint() *record.ConductEvent {
	return create[*record.ConductEvent](f, f.officer, record.Create, `{"arId":"$AR","type":"complaint","occurredAt":"2026-01-05T10:00:00Z","detail":"Fees"}`)
}

func TestTheFCANoticeTakesTheServersTimeOnce(t *testing.T) {
	f := newFirm(t)
	b := f.breach()
	f.do(f.admin, "notify-fca", b, `{"notifiedFcaAt":"2026-04-02T09:00:00Z"}`).refused(refusal.Invalid, "FCA notified cannot be set")
	b = change(f, f.admin, "notify-fca", b, ``)
	equal(t, "notified", b.NotifiedFCAAt, record.At(f.now))
	f.do(f.admin, "notify-fca", b, ``).refused(refusal.IllegalTransition, "already notified")
	f.do(f.admin, "decide-no-notice", b, `{"noNoticeReason":"Isolated"}`).refused(refusal.IllegalTransition, "already notified")
}

func TestABreachIsAnsweredByTheEarlierOfNoticeAndDecision(t *testing.T) {
	f := newFirm(t)
	b, decided := change(f, f.officer, "decide-no-notice", f.breach(), `{"noNoticeReason":"Isolated"}`), record.At(f.now)
	f.do(f.officer, "decide-no-notice", b, `{"noNoticeReason":"Again"}`).refused(refusal.IllegalTransition, "already decided")
	f.on("2026-05-20")
	b = change(f, f.admin, "notify-fca", b, ``)
	equal(t, "decided first", b.Answered(), decided)
	b.NotifiedFCAAt, b.NoNoticeDecidedAt = b.NoNoticeDecidedAt, b.NotifiedFCAAt // as an import may have them
	equal(t, "notified first", b.Answered(), decided)
}

func TestAResolvedBreachIsFrozen(t *testing.T) {
	f := newFirm(t)
	b := change(f, f.officer, "resolve", change(f, f.officer, "remediate", f.breach(), ``), `{"remediation":"Reissued"}`)
	f.do(f.admin, record.Update, b, `{"severity":"minor"}`).refused(refusal.IllegalTransition, "is resolved")
	f.do(f.admin, "close", b, `{"severity":"minor"}`).refused(refusal.Invalid, "Severity cannot be set")
}

func TestAnImportedBreachIsNotGivenAReportDate(t *testing.T) {
	f := newFirm(t)
	equal(t, "a new report", f.breach().ReportedAt, record.At(f.now))
	b := create[*record.Breach](f, f.admin, record.Import, breachReport)
	equal(t, "on import", b.ReportedAt, record.Time{})
	equal(t, "after an edit", change(f, f.officer, record.Update, b, `{"description":"More"}`).ReportedAt, record.Time{})
}

func TestTheNoticeWindowRunsInLondonBusinessDays(t *testing.T) {
	f := newFirm(t)
	b := f.breach() // Aware just after midnight in London, on the day before Good Friday.
	for severity, want := range map[record.Severity]day.Date{record.Moderate: "", record.Material: "2026-04-13", record.Significant: "2026-04-07"} {
		b.Severity = severity
		equal(t, string(severity), b.NoticeDue(f.self), want)
	}
}

func TestOnlyAComplaintHasAResponseAndOnlyAfterIt(t *testing.T) {
	f := newFirm(t)
	f.do(f.officer, record.Update, f.complaint(), `{"type":"training","outcome":"upheld"}`).refused(refusal.Invalid, "only for the type")
	f.do(f.officer, record.Update, f.complaint(), `{"finalResponseOn":"2026-01-04"}`).refused(refusal.Invalid, "before the complaint")
	f.do(f.officer, record.Update, f.complaint(), `{"finalResponseOn":"2026-01-05"}`).allowed()
}
