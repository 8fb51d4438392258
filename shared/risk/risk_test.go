package risk_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

var (
	now         = day.Date("2026-05-15").End()
	lastQuarter = day.Quarter{Year: 2026, Number: 1}
)

// The positions of the inputs.
const (
	complaints = iota
	breaches
	reviews
	elapsed
	anomaly
)

func at(d day.Date) record.Time { return record.At(d.Start()) }

// expect checks one input of h, in a firm made up of h and the others.
func expect(t *testing.T, input int, want record.BasisPoints, says string, h risk.History, others ...risk.History) {
	t.Helper()
	if h.AR == nil {
		h.AR = &record.AR{}
	}
	got := risk.Inputs(h, risk.Compare(append(others, h), now), record.NewFirm("", "").Weights, now)[input]
	if got.Value != want || !strings.Contains(got.Explanation, says) {
		t.Errorf("got %s, %q; want %s, %q", got.Value, got.Explanation, want, says)
	}
}

// quarters returns one accepted return for each count of cases, ending with the given quarter.
func quarters(last day.Quarter, cases ...int64) (returns []*record.MIReturn) {
	for i, n := range cases {
		q := last.Add(i + 1 - len(cases))
		returns = append(returns, &record.MIReturn{
			Meta: record.Meta{ID: uuid.New(), Status: record.Accepted}, Year: q.Year,
			Quarter: q.Number, NewBusinessCount: n,
		})
	}
	return returns
}

func complainedOf(received, upheld, cases int64) risk.History {
	returns := quarters(lastQuarter, cases)
	returns[0].ComplaintsReceived, returns[0].ComplaintsUpheld = received, upheld
	return risk.History{Returns: returns}
}

func TestAnInputWithNoDataIsZeroAndSaysSo(t *testing.T) {
	for _, input := range []int{complaints, reviews, elapsed, anomaly} {
		expect(t, input, 0, "no data", risk.History{})
	}
	expect(t, complaints, 0, "no complaints on 1,200 cases", complainedOf(0, 0, 1200))
}

func TestComplaintsAreMeasuredAgainstTheNearestRank(t *testing.T) {
	for size, want := range map[int]record.BasisPoints{1: 10000, 19: 526, 20: 526, 21: 500, 40: 263} {
		var firm []risk.History
		for upheld := 2; upheld <= size; upheld++ {
			firm = append(firm, complainedOf(int64(upheld), int64(upheld), 100))
		}
		expect(t, complaints, want, "rate of 1%", complainedOf(1, 1, 100), firm...)
	}
}

func TestAnyComplaintIsTheMostWhenThePercentileIsZero(t *testing.T) {
	expect(t, complaints, record.Whole, "rate of 0.0025% against the firm's 95th percentile of 0%",
		complainedOf(1, 0, 10000), make([]risk.History, 19)...)
}

func TestComplaintsInBothPlacesAreNotCountedTwice(t *testing.T) {
	worst, h := complainedOf(10, 10, 100), complainedOf(2, 2, 100)
	event := &record.ConductEvent{Type: record.Complaint, Outcome: "partly-upheld", OccurredAt: at("2026-02-02")}
	h.Events = []*record.ConductEvent{
		event, event, {Type: "training", OccurredAt: event.OccurredAt},
		{Type: record.Complaint, OccurredAt: at("2025-05-15")},
	}
	expect(t, complaints, 2000, "MI returns show 2", h, worst)
	h.Events = append(h.Events, &record.ConductEvent{Type: record.Complaint, OccurredAt: event.OccurredAt})
	expect(t, complaints, 2250, "Conduct events show 3 complaints (2 upheld)", h, worst)
}

func TestOddComplaintFiguresStillGiveARate(t *testing.T) {
	expect(t, complaints, 5000, "on 0 cases", complainedOf(1, 1, 0), complainedOf(2, 2, 1))
	expect(t, complaints, 3000, "(3 upheld)", complainedOf(1, 3, 100), complainedOf(10, 10, 100))
}

func TestOnlyStandingReturnsCount(t *testing.T) {
	h, correction := complainedOf(8, 8, 100), complainedOf(2, 2, 100).Returns[0]
	correction.Supersedes, correction.Status = h.Returns[0].ID, record.Draft
	h.Returns = append(h.Returns, correction)
	expect(t, complaints, 8000, "8 complaints", h, complainedOf(10, 10, 100))
	correction.Status = record.Submitted
	expect(t, complaints, 2000, "2 complaints", h, complainedOf(10, 10, 100))
}

func TestBreachesCountForTwelveMonthsUpToACeiling(t *testing.T) {
	breach := func(on day.Date) []*record.Breach {
		return []*record.Breach{{Severity: record.Moderate, CustomerImpact: "actual-high", AwareAt: at(on)}}
	}
	for on, want := range map[day.Date]record.BasisPoints{"2025-05-15": 0, "2025-05-16": 1000, "2026-05-15": 1000, "2026-05-16": 0} {
		expect(t, breaches, want, "breach came to light", risk.History{Breaches: breach(on)})
	}
	expect(t, breaches, record.Whole, "weighing 66", risk.History{Breaches: slices.Repeat(breach("2026-01-05"), 11)})
}

func TestReviewsCountDoubleForNinetyDays(t *testing.T) {
	review := func(on day.Date, score int64) *record.Review {
		return &record.Review{CompletedAt: at(on), Score: &score}
	}
	old, unscored := review("2025-06-02", 100), &record.Review{CompletedAt: at("2026-05-01")}
	expect(t, reviews, 3000, "mean score of 70", risk.History{Reviews: []*record.Review{old, unscored, review("2026-02-14", 40)}})
	expect(t, reviews, 4000, "mean score of 60", risk.History{Reviews: []*record.Review{old, unscored, review("2026-02-15", 40)}})
	expect(t, reviews, 2450, "median score of 75.5", risk.History{Reviews: []*record.Review{old, review("2025-05-15", 0)}},
		risk.History{Reviews: []*record.Review{review("2026-05-01", 51)}})
}

func TestTimeRunsInWholeMonthsFromTheLastSignOff(t *testing.T) {
	for on, want := range map[day.Date]record.BasisPoints{
		"2026-05-16": 0, "2026-05-15": 0, "2025-05-16": 4583, "2025-05-15": 5000, "2001-01-31": 10000,
	} {
		expect(t, elapsed, want, "appointment", risk.History{AR: &record.AR{AppointedOn: on}})
	}
	annual := []*record.AnnualReview{{SignedOffAt: at("2026-02-15")}, {SignedOffAt: at("2025-02-15")}, {SignedOffAt: at("2026-06-01")}, {}}
	expect(t, elapsed, 1250, "15 Feb 2026", risk.History{AR: &record.AR{AppointedOn: "2020-01-01"}, AnnualReviews: annual})
}

func TestAnomalyLooksAtFourToEightEarlierReturns(t *testing.T) {
	if _, ok := risk.Anomaly(quarters(lastQuarter, 1, 2, 3, 90)); ok {
		t.Error("three earlier returns were enough")
	}
	returns := quarters(lastQuarter, 5000, 13, 7, 12, 8, 11, 9, 10, 10, 4)
	slices.Reverse(returns)
	o, ok := risk.Anomaly(returns)
	if !ok || o.Label != "New cases" || o.Value != 4 || o.Mean != 10 || o.Deviation != 2 || o.Z != -3 {
		t.Errorf("got %+v, %t", o, ok)
	}
	expect(t, anomaly, 7616, "below the mean of 10 over the 8 returns", risk.History{Returns: returns})
}

func TestAFigureThatNeverVariedGetsAStandInDeviation(t *testing.T) {
	expect(t, anomaly, 0, "Every figure", risk.History{Returns: quarters(lastQuarter, 7, 7, 7, 7, 7)})
	expect(t, anomaly, 3215, "stand-in deviation of 1 (z = 1)", risk.History{Returns: quarters(lastQuarter, 0, 0, 0, 0, 1)})
	returns := quarters(lastQuarter, 0, 0, 0, 0, 0)
	for i, pence := range []record.Pence{100000, 100000, 100000, 100000, 130000} {
		returns[i].NewBusinessPence = pence
	}
	expect(t, anomaly, 7616, "stand-in deviation of £100.00 (z = 3)", risk.History{Returns: returns})
}

func TestAnomalyIgnoresStaleAndUnfinishedQuarters(t *testing.T) {
	expect(t, anomaly, 0, "no data", risk.History{Returns: quarters(lastQuarter.Add(-4), 1, 2, 1, 2, 90)})
	expect(t, anomaly, 0, "has 3 before it", risk.History{Returns: quarters(lastQuarter.Add(1), 90, 91, 90, 91, 2)})
}

func TestReweighChangesOnlyTheWeightsOfACopy(t *testing.T) {
	h, weights := complainedOf(1, 1, 10), record.Weights{Complaints: 4000, Breaches: 3000, FileReviews: 1500, Time: 1000, MIAnomaly: 500}
	h.AR = &record.AR{AppointedOn: "2025-05-15"}
	before := risk.Inputs(h, risk.Peers{}, record.NewFirm("", "").Weights, now)
	after := risk.Reweigh(before, weights)
	if !slices.Equal(after, risk.Inputs(h, risk.Peers{}, weights, now)) || record.Weigh(before) != 25 || record.Weigh(after) != 45 {
		t.Errorf("before %v\nafter %v", before, after)
	}
}
