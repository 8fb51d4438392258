package checks

import (
	"testing"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

func TestActIsEnteredWithinThirtyDays(t *testing.T) {
	met := func(verb string, on, entered day.Date, amendedTo ...day.Date) func(*world) {
		return func(w *world) {
			e := &record.ConductEvent{Meta: record.Meta{ARID: w.enter("create", record.AR{}).ID}, Type: "supervision-meeting", OccurredAt: noon(on)}
			w.on(entered).put(verb, e)
			for _, on := range amendedTo {
				e.OccurredAt = noon(on)
				w.on("2024-01-10").put("update", e)
			}
		}
	}
	try(t, "backdated-entry", []trial{
		{name: "after 30 days", story: met("create", "2023-03-01", "2023-03-31"), want: "pass"},
		{name: "after 31", story: met("create", "2023-03-01", "2023-04-01"), want: "lead", says: "1 Mar 2023, entered 31 days later, on 1 Apr 2023"},
		{name: "a later edit that keeps the date", story: met("create", "2023-03-01", "2023-03-02", "2023-03-01"), want: "pass"},
		{name: "a later edit that moves it", story: met("create", "2023-03-01", "2023-03-02", "2023-02-01"), want: "lead"},
		{name: "from before the records begin", story: met("create", "2022-03-01", "2023-04-01"), want: "cannot-test"},
		{name: "imported", story: met("import", "2023-03-01", "2023-09-01"), want: "cannot-test*", says: "was imported on 1 Sep 2023"},
		{name: "imported, and then moved", story: met("import", "2023-03-01", "2023-09-01", "2023-02-01"), want: "lead cannot-test*"},
		{name: "a permission", want: "lead", says: "granted on", story: func(w *world) {
			ar, _ := w.appoint()
			ar.Permissions = []record.Permission{{Activity: "introducing", GrantedOn: "2023-03-01"}}
			w.on("2023-04-01").put("grant", ar)
		}},
	})
}

func TestSeriousBreachIsNotQuietlyLowered(t *testing.T) {
	graded := func(b record.Breach, severities ...record.Severity) func(*world) {
		return func(w *world) {
			_, b.Meta = w.appoint()
			for _, b.Severity = range severities {
				w.put("update", &b)
			}
		}
	}
	try(t, "breach-downgraded", []trial{
		{name: "material to moderate", story: graded(record.Breach{}, record.Material, record.Moderate), want: "lead", says: "lowered from material to moderate on 3 Jan 2023"},
		{name: "significant to material", story: graded(record.Breach{}, record.Significant, record.Material), want: "lead"},
		{name: "moderate to minor", story: graded(record.Breach{}, record.Moderate, record.Minor)},
		{name: "raised", story: graded(record.Breach{}, record.Material, record.Significant), want: "pass"},
		{name: "with a notice", story: graded(record.Breach{NotifiedFCAAt: noon("2023-01-03")}, record.Material, record.Minor), want: "pass"},
		{name: "with a decision against one", story: graded(record.Breach{NoNoticeDecidedAt: noon("2023-01-03")}, record.Material, record.Minor), want: "lead"},
		{name: "earlier versions pruned", want: "cannot-test", story: func(w *world) {
			b := &record.Breach{Severity: record.Minor}
			w.put("create", b)
			w.erase(record.Breaches.Name, b.ID)
			w.put("update", b)
		}},
	})
}

// riskScore returns an honest score whose only risk is in its breaches and file reviews.
func riskScore(ar *record.AR, breaches, reviews record.BasisPoints, weights record.Weights) *record.RiskScore {
	inputs := risk.Reweigh([]record.RiskInput{
		{Input: "complaints"}, {Input: "breaches", Value: breaches}, {Input: "file-reviews", Value: reviews}, {Input: "time"}, {Input: "mi-anomaly"},
	}, weights)
	score := record.Weigh(inputs)
	return &record.RiskScore{Meta: record.Meta{ARID: ar.ID}, Score: score, Band: record.BandOf(score), Cause: weightsChanged, Inputs: inputs}
}

func TestWeightsDoNotLiftAnARJustBeforeADecision(t *testing.T) {
	// The weights change on 1 Mar 2023, so that the AR's score goes from one figure to another.
	reweighed := func(from, to record.BasisPoints, then func(*world, *record.AR)) func(*world) {
		return func(w *world) {
			ar, _ := w.appoint()
			w.firm.Weights = record.Weights{Breaches: 100 * from, Time: record.Whole - 100*from}
			w.put("update", w.firm)
			w.firm.Weights = record.Weights{Breaches: 100 * to, Time: record.Whole - 100*to}
			w.on("2023-03-01").put(record.SetWeights, w.firm)
			w.put("create", riskScore(ar, record.Whole, 0, w.firm.Weights))
			then(w, ar)
		}
	}
	terminated := func(on day.Date) func(*world, *record.AR) {
		return func(w *world, ar *record.AR) {
			ar.Status, ar.TerminatedOn = record.Terminated, on
			w.on(on).put("terminate", ar)
		}
	}
	try(t, "weights-targeted", []trial{
		{name: "terminated after 90 days", story: reweighed(59, 60, terminated("2023-05-30")), want: "lead", says: "from 59 (elevated) to 60 (high), 90 days before its termination"},
		{name: "after 91", story: reweighed(59, 60, terminated("2023-05-31")), want: "pass"},
		{name: "lifted only to elevated", story: reweighed(30, 59, terminated("2023-04-03")), want: "pass"},
		{name: "already high", story: reweighed(60, 79, terminated("2023-04-03")), want: "pass"},
		{name: "from high to critical", story: reweighed(79, 80, terminated("2023-04-03")), want: "lead"},
		{name: "a sign-off", story: reweighed(59, 60, func(w *world, ar *record.AR) { w.signOff(ar, "2023-04-03") }), want: "lead", says: "sign-off"},
		{name: "nothing follows", story: reweighed(59, 60, func(*world, *record.AR) {})},
		{name: "the old weights are pruned", want: "cannot-test", story: reweighed(59, 60, func(w *world, ar *record.AR) {
			w.erase(record.Firms.Name, w.firm.ID)
			terminated("2023-04-03")(w, ar)
		})},
		{name: "left before the records begin", want: "cannot-test*", story: func(w *world) {
			w.enter("import", record.AR{TerminatedOn: "2021-05-04"})
		}},
	})
}

func TestAdverseRecordsAreNotBunchedBeforeAnExit(t *testing.T) {
	// Beside the review, there are two breaches, on the day of the decision.
	exit := func(decided, reviewed day.Date, score int64) func(*world) {
		return func(w *world) {
			ar := w.enter("create", record.AR{AppointedOn: "2020-01-06", TerminationDecidedOn: decided, TerminatedOn: "2023-09-01"})
			w.review(ar, reviewed, score)
			for range 2 {
				w.put("create", &record.Breach{Meta: record.Meta{ARID: ar.ID}, ReportedAt: noon(decided)})
			}
		}
	}
	try(t, "adverse-before-exit", []trial{
		{name: "the third 30 days before", story: exit("2023-05-31", "2023-05-01", 64), want: "lead", says: "3 failing file reviews or breaches"},
		{name: "31 days before", story: exit("2023-05-31", "2023-04-30", 64), want: "pass"},
		{name: "the day after", story: exit("2023-05-31", "2023-06-01", 64), want: "pass"},
		{name: "a review that just passes", story: exit("2023-05-31", "2023-05-01", 65), want: "pass"},
		{name: "two, where two are a bunch", story: exit("2023-05-31", "2023-04-30", 64), thresholds: Thresholds{exitRecords: 2}, want: "lead", says: "against 1 in the year before"},
		{name: "no date of decision", story: exit("", "2023-08-20", 64), want: "pass", says: "1 failing file review or breach in the 30 days before its termination"},
		{name: "a run-up from before the records begin", story: exit("2023-01-10", "2023-05-01", 64), want: "cannot-test"},
	})
}

func TestAnImpossibleDateThatWasLetThroughIsALead(t *testing.T) {
	dated := func(aware, reported record.Time) func(*world) {
		return func(w *world) {
			b := record.Breach{AwareAt: aware, ReportedAt: reported}
			_, b.Meta = w.appoint()
			w.on("2023-03-10").put("create", &b)
		}
	}
	morning := record.At(noon("2023-03-02").Time().Add(-3 * time.Hour))
	try(t, "impossible-date", []trial{
		{name: "in order", story: dated(morning, noon("2023-03-02"))},
		{name: "reported earlier that day", story: dated(noon("2023-03-02"), morning), want: "lead", says: "2 Mar 2023 09:00"},
		{name: "known after it was entered", story: dated(noon("2023-03-11"), record.Time{}), want: "lead", says: "first entered"},
	})
}
