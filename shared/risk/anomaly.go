package risk

import (
	"fmt"
	"math"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// The number of earlier returns that a return is compared with.
const (
	fewestEarlier = 4
	mostEarlier   = 8
)

// figures are the fields of a return that are compared. The first wins a tie.
var figures = []string{
	"newBusinessPence", "newBusinessCount", "complaintsReceived", "complaintsUpheld",
	"breachesSelfReported", "conductEvents", "cancellations",
}

// An Outlier is the figure of a return that lies furthest from the AR's own past.
type Outlier struct {
	Label  string
	Period day.Quarter
	// Value, Mean and Deviation are in pence if Money is true, and are otherwise counts.
	Value           int64
	Mean, Deviation float64
	Money           bool
	// Z is (Value − Mean) ÷ Deviation, so a fall is negative.
	Z float64

	earlier int
	// flat means that the earlier figures were all the same, so Deviation is a stand-in.
	flat bool
}

// Anomaly compares the last standing return with up to 8 before it, and returns
// the figure with the largest |z|. It reports false if fewer than 4 came before.
// A figure that any of them did not supply is not compared.
func Anomaly(returns []*record.MIReturn) (Outlier, bool) {
	standing := record.Standing(returns)
	last := len(standing) - 1
	if last < fewestEarlier {
		return Outlier{}, false
	}
	var furthest Outlier
	first := max(0, last-mostEarlier)
	for _, name := range figures {
		lacking := func(m *record.MIReturn) bool { return record.Lacks(m, name) }
		if slices.ContainsFunc(standing[first:], lacking) {
			continue
		}
		o := measure(record.MIReturns.Field(name), standing[last], standing[first:last])
		if furthest.Label == "" || math.Abs(o.Z) > math.Abs(furthest.Z) {
			furthest = o
		}
	}
	return furthest, furthest.Label != ""
}

func measure(f *record.Field, latest *record.MIReturn, earlier []*record.MIReturn) Outlier {
	o := Outlier{Label: f.Label, Period: latest.Period(), Money: f.Type == record.Money, earlier: len(earlier)}
	o.Value, _ = f.Of(latest).Int()
	past := make([]int64, len(earlier))
	for i, m := range earlier {
		past[i], _ = f.Of(m).Int()
	}
	o.Mean, o.Deviation = spread(past)
	// If the earlier figures are all the same, their deviation is zero, and any
	// change would have an infinite z. A stand-in is used.
	o.flat = slices.Min(past) == slices.Max(past)
	if o.flat {
		o.Deviation = max(o.Mean/10, 1)
	}
	o.Z = (float64(o.Value) - o.Mean) / o.Deviation
	return o
}

// spread returns the mean and the sample standard deviation.
func spread(values []int64) (mean, deviation float64) {
	var sum int64
	for _, v := range values {
		sum += v
	}
	mean = float64(sum) / float64(len(values))
	var squares float64
	for _, v := range values {
		squares += math.Pow(float64(v)-mean, 2)
	}
	return mean, math.Sqrt(squares / float64(len(values)-1))
}

// Sentence describes the outlier for a reader.
func (o Outlier) Sentence() string {
	if o.Z == 0 {
		return fmt.Sprintf("Every figure for %s equals its mean over the %d returns before.", o.Period, o.earlier)
	}
	side, deviation := "above", "a standard deviation of "
	if o.Z < 0 {
		side = "below"
	}
	if o.flat {
		deviation = "no variation, so a stand-in deviation of "
	}
	return fmt.Sprintf("“%s” for %s is %s, %s the mean of %s over the %d returns before, with %s (z = %s).",
		o.Label, o.Period, o.show(float64(o.Value)), side, o.show(o.Mean),
		o.earlier, deviation+o.show(o.Deviation), decimal(o.Z))
}

func (o Outlier) show(figure float64) string {
	if o.Money {
		return record.Pence(math.Round(figure)).String()
	}
	return decimal(figure)
}

// anomalyInput leaves out a quarter that has not ended, whose figures would look like a collapse.
func anomalyInput(h History, year window) record.RiskInput {
	ended := slices.DeleteFunc(record.Standing(h.Returns), func(m *record.MIReturn) bool {
		return m.Period().Last() > year.today
	})
	if len(ended) == 0 || !year.holds(ended[len(ended)-1].Period().Last()) {
		return record.RiskInput{Explanation: "There is no data: " +
			"no MI return is for a quarter that ended in the last 12 months."}
	}
	outlier, ok := Anomaly(ended)
	if !ok {
		return record.RiskInput{Explanation: fmt.Sprintf("There is too little data: "+
			"the latest MI return has %d before it, and a comparison needs %d.",
			len(ended)-1, fewestEarlier)}
	}
	return record.RiskInput{Value: share(math.Tanh(math.Abs(outlier.Z)/3), 1), Explanation: outlier.Sentence()}
}
