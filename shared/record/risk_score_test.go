package record_test

import (
	"testing"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestAScoreRoundsHalvesUpIntoItsBand(t *testing.T) {
	for value, want := range map[record.BasisPoints]record.Band{
		0: "low", 1949: "low", 1950: "moderate", 3949: "moderate", 3950: "elevated", 5950: "high", 7949: "high", 7950: "critical", 10000: "critical",
	} {
		score := record.Weigh([]record.RiskInput{{Value: value, Weight: 3000}, {Value: value, Weight: 7000}})
		equal(t, value.String(), record.BandOf(score), want)
	}
}

func TestWeightsSumToTheWholeAndTheirChangeRecordsBoth(t *testing.T) {
	f := newFirm(t)
	f.do(f.admin, record.SetWeights, f.self, `{"weights":{"time":1001}}`).refused(refusal.Invalid, "sum to 100.01%")
	f.do(f.admin, record.SetWeights, f.self, `{"weights":{"time":-500,"miAnomaly":3000}}`).refused(refusal.Invalid, "cannot be negative")
	f.do(f.admin, record.Update, f.self, `{"weights":{"time":1500,"miAnomaly":1000}}`).refused(refusal.Invalid, "cannot be set")
	next := change(f, f.admin, record.SetWeights, f.self, `{"weights":{"time":1500,"miAnomaly":1000}}`)
	equal(t, "weights", next.Weights.List(), [5]record.BasisPoints{2000, 3000, 2500, 1500, 1000})
	equal(t, "facts", [2]record.Weights{f.facts.OldWeights, f.facts.NewWeights}, [2]record.Weights{record.NewFirm("", "").Weights, next.Weights})
}
