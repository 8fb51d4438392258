// Package checks holds the reviewer's tests of a firm's records. Each is a pure
// function of one AR's history and the firm's timeline, and gives a result for every
// subject that it tests, citing the entries that the result rests on.
//
// Four rules hold throughout. A rule broken on the firm's own dates is an exception,
// and whatever needs judgement is a lead. What the evidence cannot show is never a
// pass. No later act of the firm makes an exception vanish unseen: see revisit.go.
// History that came from an import is the firm's word, and is marked and listed apart.
//
// A run makes one pass over the log. It replays each write, and files each record in an archive,
// packed. It then unpacks one AR's records at a time, tests them, and packs the results.
package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Outcome is how a subject fared.
type Outcome string

// The outcomes. A lead is an Exception that is marked as one.
const (
	Pass       Outcome = "pass"
	Exception  Outcome = "exception"
	CannotTest Outcome = "cannot-test"
)

// A Check is one test of the evidence.
type Check struct {
	Name, Title string
	// Basis is the rule tested, or else "Pattern" or "Control".
	Basis string
	// Tests says what is an exception or a lead, at the default thresholds.
	Tests string
	// Pattern means that it raises only leads.
	Pattern bool
	// NeedsFirmsLog means that it tests who did what and when, which an intake cannot show.
	NeedsFirmsLog bool
	// Caveat, if any, belongs beside the basis wherever that is shown.
	Caveat string

	// each tests records one by one, and whole tests the log once. A check has one or the other.
	each  recordTest
	whole func(*history) []Result
	// also are like each, for records of other kinds.
	also []recordTest
	// needs is the duty, if any, that the firm must have recorded for there to be anything to test.
	needs *duty
}

// partsOf returns each check once for each of its tests of records.
func partsOf(checks []Check) (parts []Check) {
	for _, c := range checks {
		parts = append(parts, c)
		for _, test := range c.also {
			c.each = test
			parts = append(parts, c)
		}
	}
	return parts
}

// A recordTest is run on each record of some kinds.
type recordTest struct {
	kinds []*record.Kind
	test  func(*history, record.Record) []Result
	// restsOn are the other kinds, of the same AR, whose records can change the verdict.
	restsOn []*record.Kind
	// seesHistory means that the test reads every version itself, so that no edit can hide anything from it.
	seesHistory bool
	// clearsNothing, if it is set, spares running the test around an edit. It is given the history just after that.
	clearsNothing func(h *history, subject *trace, e edit) bool
}

// each declares a test of every record of one type.
func each[R record.Record](test func(*history, R) []Result, restsOn ...*record.Kind) recordTest {
	var none R
	return recordTest{
		kinds: []*record.Kind{record.KindOf(none)}, restsOn: restsOn,
		test: func(h *history, r record.Record) []Result { return test(h, r.(R)) },
	}
}

func (t recordTest) seeingHistory() recordTest {
	t.seesHistory = true
	return t
}

func (t recordTest) skipping(clearsNothing func(*history, *trace, edit) bool) recordTest {
	t.clearsNothing = clearsNothing
	return t
}

// A Result is one check's verdict on one subject. A subject may have several exceptions.
type Result struct {
	Check   string  `json:"check"`
	Outcome Outcome `json:"result"`
	// Lead marks an exception that needs judgement, and breaks no rule by itself.
	Lead      bool      `json:"lead"`
	SubjectID uuid.UUID `json:"subjectId"`
	// Seqs are the entries that the result rests on, in order.
	Seqs        []int64   `json:"seqs"`
	Message     string    `json:"message"`
	SubjectType string    `json:"subjectType"`
	ARID        uuid.UUID `json:"arId,omitzero"`
	// Imported means that the result rests on imported history.
	Imported bool `json:"imported,omitzero"`

	// graced means that the firm may still put the fault right and not be asked about it.
	graced bool
	// amendedAway marks the lead that takes the place of a result that an amendment cleared.
	amendedAway bool
	// faults tell one subject's exceptions apart, in words that stay the same as its history grows.
	faults []string
}

// Label says the outcome for a reader, telling a lead from an exception.
func (r Result) Label() string {
	if r.Lead {
		return "Lead"
	}
	return record.Label(r.Outcome)
}

// Named returns the check with the given name.
func Named(name string) (Check, bool) {
	if i := slices.IndexFunc(All, func(c Check) bool { return c.Name == name }); i >= 0 {
		return All[i], true
	}
	return Check{}, false
}
