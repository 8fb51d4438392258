package sample

import (
	"cmp"
	"fmt"
	"math"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/mathext"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// MaxPopulation is the largest population that can be evaluated.
const MaxPopulation = 100_000_000

// A Percent is a rate to two decimal places, such as 7.79.
type Percent float64

func percentOf(fraction float64) Percent { return Percent(math.Round(fraction*10_000) / 100) }

func (p Percent) String() string { return strconv.FormatFloat(float64(p), 'f', -1, 64) + "%" }

func fraction(b record.BasisPoints) float64 { return float64(b) / float64(record.Whole) }

// Criteria say how sure a reviewer wants to be, and of what.
type Criteria struct {
	Confidence record.BasisPoints `json:"confidenceBps"`
	// Tolerable is the highest rate of deviations that the reviewer would accept.
	Tolerable record.BasisPoints `json:"tolerableBps"`
}

// Usual are the criteria that a reviewer starts from.
var Usual = Criteria{Confidence: 9500, Tolerable: 500}

// Check returns an error unless both rates lie strictly between 0% and 100%.
func (c Criteria) Check() error {
	if c.Confidence <= 0 || c.Confidence >= record.Whole {
		return fmt.Errorf("the confidence must be above 0%% and below 100%%, not %s", c.Confidence)
	}
	if c.Tolerable <= 0 || c.Tolerable >= record.Whole {
		return fmt.Errorf("the tolerable rate must be above 0%% and below 100%%, not %s", c.Tolerable)
	}
	return nil
}

// A Count is what testing a sample found.
type Count struct {
	Size       int `json:"size"`
	Deviations int `json:"deviations"`
	// Population is zero if it is unknown, or is to be treated as endless.
	Population int `json:"population,omitzero"`
}

func (c Count) check() error {
	switch {
	case c.Size < 1 || c.Size > MaxSize:
		return fmt.Errorf("a sample's size is from 1 to %s, not %d", evidence.Number(MaxSize), c.Size)
	case c.Deviations < 0 || c.Deviations > c.Size:
		return fmt.Errorf("a sample of %d has from 0 to %d deviations, not %d", c.Size, c.Size, c.Deviations)
	case c.Population != 0 && (c.Population < c.Size || c.Population > MaxPopulation):
		return fmt.Errorf("the population of a sample of %d is from %d to %s, not %d",
			c.Size, c.Size, evidence.Number(MaxPopulation), c.Population)
	}
	return nil
}

// An Evaluation is what a random sample shows about its population.
type Evaluation struct {
	Count
	// Method is "binomial", or "hypergeometric" if the population is given.
	Method     string  `json:"method"`
	Confidence Percent `json:"confidence"`
	Tolerable  Percent `json:"tolerable"`
	Rate       Percent `json:"rate"`
	UpperLimit Percent `json:"upperLimit"`
	// Within says that the limit, before rounding, is no more than the tolerable rate.
	Within bool `json:"withinTolerable"`
}

// Evaluate returns the exact one-sided upper limit of the population's rate of deviations.
func Evaluate(count Count, criteria Criteria) (Evaluation, error) {
	if err := cmp.Or(count.check(), criteria.Check()); err != nil {
		return Evaluation{}, err
	}
	method, upperLimit := "binomial", count.binomialLimit
	if count.Population > 0 {
		method, upperLimit = "hypergeometric", count.hypergeometricLimit
	}
	limit := upperLimit(fraction(criteria.Confidence))
	return Evaluation{
		Count: count, Method: method,
		Confidence: percentOf(fraction(criteria.Confidence)), Tolerable: percentOf(fraction(criteria.Tolerable)),
		Rate: percentOf(float64(count.Deviations) / float64(count.Size)), UpperLimit: percentOf(limit),
		Within: limit <= fraction(criteria.Tolerable)+slack,
	}, nil
}

// slack keeps the error of floating point from deciding a tie.
const slack = 1e-9

// binomialLimit is the Clopper-Pearson limit: the rate at which so few deviations have a chance of 1 - confidence.
func (c Count) binomialLimit(confidence float64) float64 {
	if c.Deviations == c.Size {
		return 1
	}
	return mathext.InvRegIncBeta(float64(c.Deviations+1), float64(c.Size-c.Deviations), confidence)
}

// hypergeometricLimit is the highest share of the population that could be
// deviations, while so few in the sample still have a chance above 1 - confidence.
func (c Count) hypergeometricLimit(confidence float64) float64 {
	unseen := sort.Search(c.Population-c.Size, func(unseen int) bool {
		return c.chanceOfSoFew(c.Deviations+unseen+1) <= 1-confidence+slack
	})
	return float64(c.Deviations+unseen) / float64(c.Population)
}

// chanceOfSoFew is the chance of drawing no more deviations than were found, if the population holds so many.
func (c Count) chanceOfSoFew(held int) (chance float64) {
	sound := c.Population - held
	for found := max(0, c.Size-sound); found <= c.Deviations; found++ {
		chance += math.Exp(logChoose(held, found) + logChoose(sound, c.Size-found) - logChoose(c.Population, c.Size))
	}
	return chance
}

func logChoose(n, k int) float64 {
	return -math.Log(float64(n+1)) - mathext.Lbeta(float64(n-k+1), float64(k+1))
}

// Conclusion says in words what the limit allows a reviewer to conclude.
func (e Evaluation) Conclusion() string {
	found := fmt.Sprintf("%s in %s (%s). At %s confidence, the population's rate is at most %s",
		evidence.Count(e.Deviations, "deviation", "deviations"), evidence.Count(e.Size, "item", "items"),
		e.Rate, e.Confidence, e.UpperLimit)
	if e.Size == e.Population {
		found = fmt.Sprintf("%s in the whole population of %d. Its rate is %s",
			evidence.Count(e.Deviations, "deviation", "deviations"), e.Size, e.Rate)
	}
	switch {
	case e.Within:
		return fmt.Sprintf("%s, which is within the tolerable %s.", found, e.Tolerable)
	case e.Size == e.Population:
		return fmt.Sprintf("%s, which is above the tolerable %s.", found, e.Tolerable)
	}
	return fmt.Sprintf("%s, so the sample does not show that it is within the tolerable %s.", found, e.Tolerable)
}
