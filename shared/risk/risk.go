// Package risk works out the five inputs of an AR's risk score from its records.
// [record.Weigh] turns them into the score, and [record.BandOf] into a band.
//
// Each input runs from 0 to 1, and comes with a sentence that gives the figures
// behind it. docs/risk.md sets out the method, with worked examples.
package risk

import (
	"math"
	"slices"
	"strconv"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// inputNames are in the order of [record.Weights.List].
var inputNames = [5]string{"complaints", "breaches", "file-reviews", "time", "mi-anomaly"}

// Inputs returns the AR's five inputs, in the order of [record.Weights.List].
// Anything dated after the day of now is left out.
func Inputs(h History, peers Peers, w record.Weights, now time.Time) []record.RiskInput {
	year := yearTo(now)
	inputs := []record.RiskInput{
		complaintsInput(h, peers, year),
		breachesInput(h, year),
		reviewsInput(h, peers, year),
		timeInput(h, year.today),
		anomalyInput(h, year),
	}
	for i, weight := range w.List() {
		inputs[i].Input, inputs[i].Weight = inputNames[i], weight
	}
	return inputs
}

// Reweigh returns a copy of the inputs with other weights. An input that this
// package does not know keeps its weight.
func Reweigh(inputs []record.RiskInput, w record.Weights) []record.RiskInput {
	inputs = slices.Clone(inputs)
	for i, in := range inputs {
		if at := slices.Index(inputNames[:], in.Input); at >= 0 {
			inputs[i].Weight = w.List()[at]
		}
	}
	return inputs
}

// A window is the days after one date, up to and including today.
type window struct{ after, today day.Date }

func yearTo(now time.Time) window {
	today := day.Of(now)
	return window{today.AddMonths(-12), today}
}

func (w window) holds(d day.Date) bool { return d > w.after && d <= w.today }

// share returns part ÷ whole to the nearest basis point, and at most 1. Dividing
// last keeps an exact half exact, so that it rounds up as it would on paper.
func share(part, whole float64) record.BasisPoints {
	switch {
	case part <= 0:
		return 0
	case part >= whole:
		return record.Whole
	}
	return record.BasisPoints(math.Round(part * float64(record.Whole) / whole))
}

// decimal writes x to at most two places, or to two digits if that would lose it.
func decimal(x float64) string {
	if math.Abs(x) < 0.1 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	} else {
		x = math.Round(x*100) / 100
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
