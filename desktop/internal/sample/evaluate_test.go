package sample

import (
	"math/big"
	"strings"
	"testing"
)

func evaluated(t *testing.T, count Count) Evaluation {
	t.Helper()
	e, err := Evaluate(count, Usual)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestBinomialLimitsMatchTheAuditTables(t *testing.T) {
	for deviations, want := range map[int]Percent{0: 4.95, 1: 7.79, 2: 10.29, 3: 12.62, 59: 100} {
		if e := evaluated(t, Count{Size: 59, Deviations: deviations}); e.UpperLimit != want {
			t.Errorf("%d deviations in 59: got %s, want %s", deviations, e.UpperLimit, want)
		}
	}
	for deviations, needed := range []int{59, 93, 124, 153} {
		enough, short := Count{Size: needed, Deviations: deviations}, Count{Size: needed - 1, Deviations: deviations}
		if !evaluated(t, enough).Within || evaluated(t, short).Within {
			t.Errorf("%d is not the least sample that tolerates %d deviations", needed, deviations)
		}
	}
}

// exactLimit counts the possible samples in whole numbers.
func exactLimit(c Count) (most int) {
	choose := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	for held := c.Deviations; held <= c.Population; held++ {
		ways := new(big.Int)
		for found := range c.Deviations + 1 {
			ways.Add(ways, new(big.Int).Mul(choose(held, found), choose(c.Population-held, c.Size-found)))
		}
		if ways.Mul(ways, big.NewInt(20)).Cmp(choose(c.Population, c.Size)) > 0 {
			most = held
		}
	}
	return most
}

func TestHypergeometricLimitsMatchWholeNumberArithmetic(t *testing.T) {
	for _, population := range []int{1, 2, 16, 20, 21, 60, 100} {
		for size := 1; size <= population; size += 1 + population/25 {
			for deviations := range min(size, 4) + 1 {
				count := Count{size, deviations, population}
				want := percentOf(float64(exactLimit(count)) / float64(population))
				if got := evaluated(t, count).UpperLimit; got != want {
					t.Errorf("%+v: got %s, want %s", count, got, want)
				}
			}
		}
	}
}

func TestAVastPopulationHasTheBinomialLimit(t *testing.T) {
	for _, count := range []Count{{Size: 59, Deviations: 1}, {Size: MaxSize, Deviations: 3000}} {
		want := evaluated(t, count).UpperLimit
		count.Population = MaxPopulation
		if got := evaluated(t, count).UpperLimit; got != want {
			t.Errorf("%+v: got %s, want %s", count, got, want)
		}
	}
}

func TestImpossibleCountsAreRefused(t *testing.T) {
	for count, want := range map[Count]string{
		{0, 0, 0}: "size", {5, 6, 0}: "not 6", {5, -1, 0}: "not -1", {5, 0, 4}: "population", {5, 0, -9}: "population",
	} {
		if _, err := Evaluate(count, Usual); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", count, err, want)
		}
	}
}
