package checks

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
)

// someResults returns enough to fill several blocks of each check, and the same in the order that they should take.
func someResults() (given, inOrder []Result) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 5000 {
		r := Result{Check: All[random.IntN(3)].Name, Outcome: []Outcome{Pass, Exception, CannotTest}[random.IntN(3)],
			SubjectID: uuid.UUID{byte(random.IntN(50))}, SubjectType: "breach", ARID: uuid.UUID{byte(random.IntN(9))},
			Imported: random.IntN(4) == 0, Seqs: []int64{}, Message: strings.Repeat(fmt.Sprint("é", i), random.IntN(60))}
		r.Lead = r.Outcome == Exception && random.IntN(2) == 0
		for range random.IntN(4) {
			r.Seqs = append(r.Seqs, random.Int64())
		}
		given = append(given, r)
	}
	place := func(r Result) string { return fmt.Sprint(placeInAll()[r.Check], r.Imported, r.ARID, r.SubjectID) }
	return given, slices.SortedStableFunc(slices.Values(given), func(a, b Result) int { return cmp.Compare(place(a), place(b)) })
}

func TestResultsComeBackWholeAndInOrder(t *testing.T) {
	given, inOrder := someResults()
	all, second := Gather(given...), All[1].Name
	if len(all.blocks) <= 6 {
		t.Fatalf("%d blocks do not test a check that has several", len(all.blocks))
	}
	isShort := func(r Result) bool { return len(r.Message) < 100 }
	for name, part := range map[string]struct {
		Results
		has func(Result) bool
	}{
		"all":             {all, func(Result) bool { return true }},
		"none":            {Results{}, func(Result) bool { return false }},
		"of a check":      {all.OfChecks(second), func(r Result) bool { return r.Check == second }},
		"of an AR":        {all.OfAR(uuid.UUID{4}), func(r Result) bool { return r.ARID == uuid.UUID{4} }},
		"of the firm":     {all.OfAR(uuid.Nil), func(r Result) bool { return r.ARID == uuid.Nil }},
		"imported":        {all.Imported(true), func(r Result) bool { return r.Imported }},
		"passing a test":  {all.Where(isShort), isShort},
		"all passing one": {all.Where(func(Result) bool { return true }), func(Result) bool { return true }},
	} {
		var want, raised []Result
		var counts Counts
		byAR := map[uuid.UUID]Counts{}
		for _, r := range inOrder {
			if !part.has(r) {
				continue
			}
			want, counts, byAR[r.ARID] = append(want, r), counts.Plus(countOf(&r)), byAR[r.ARID].Plus(countOf(&r))
			if r.Outcome == Exception {
				raised = append(raised, r)
			}
		}
		if got := slices.Collect(part.All()); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %d results that are not the %d given", name, len(got), len(want))
		}
		if got := slices.Collect(part.With(Exception)); !reflect.DeepEqual(got, raised) || counts.Of(Exception) != len(raised) {
			t.Errorf("%s: got %d exceptions and leads that are not the %d given", name, len(got), len(raised))
		}
		if part.Count() != counts || counts.Total() != len(want) || !reflect.DeepEqual(part.CountByAR(), byAR) {
			t.Errorf("%s: counted %v, want %v", name, part.Count(), counts)
		}
	}
}

func TestEachCheckIsTalliedEvenWithNoResults(t *testing.T) {
	name := All[1].Name
	tallies := Gather(Result{Check: name, Outcome: Pass}, Result{Check: name, Outcome: Pass, Imported: true},
		Result{Check: name, Outcome: CannotTest}, Result{Check: name, Outcome: Exception, Lead: true}).Tallies()
	if got := tallies[1]; len(tallies) != len(All) || got.Check.Name != name || got.Counts != (Counts{Pass: 2, Lead: 1, CannotTest: 1}) {
		t.Errorf("got %d tallies, with %+v", len(tallies), got)
	}
}
