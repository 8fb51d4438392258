package checks

import (
	"iter"
	"slices"

	"github.com/google/uuid"
)

// Results are those of a run, or some of them. They come in the order of [All], and within a check AR by AR,
// with those that rest on imported history last. They are kept packed, and never change. The zero value has none.
type Results struct{ blocks []*block }

// Gather returns a list of results as [Results].
func Gather(list ...Result) Results { return Results{blocksOf(list)} }

// All yields each result.
func (rs Results) All() iter.Seq[Result] { return rs.With(Pass, Exception, CannotTest) }

// With yields each result that has one of the outcomes.
func (rs Results) With(outcomes ...Outcome) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		var reader blockReader
		for _, b := range rs.blocks {
			if !slices.ContainsFunc(outcomes, func(o Outcome) bool { return b.counts.Of(o) > 0 }) {
				continue
			}
			for r := range reader.read(b) {
				if slices.Contains(outcomes, r.Outcome) && !yield(r.whole()) {
					return
				}
			}
		}
	}
}

// OfChecks returns the results of the named checks.
func (rs Results) OfChecks(names ...string) Results {
	return rs.inBlocks(func(b *block) bool { return slices.Contains(names, All[b.check].Name) })
}

// Imported returns the results that do, or that do not, rest on imported history.
func (rs Results) Imported(imported bool) Results {
	return rs.inBlocks(func(b *block) bool { return b.imported == imported })
}

// OfAR returns the results about one AR, or for the zero UUID, about none.
func (rs Results) OfAR(ar uuid.UUID) Results {
	return rs.inBlocks(func(b *block) bool { return b.mayHave(ar) }).Where(func(r Result) bool { return r.ARID == ar })
}

func (rs Results) inBlocks(keep func(*block) bool) Results {
	return Results{slices.DeleteFunc(slices.Clone(rs.blocks), func(b *block) bool { return !keep(b) })}
}

// Where returns the results that pass a test.
func (rs Results) Where(keep func(Result) bool) (kept Results) {
	var reader blockReader
	var list []Result
	for _, b := range rs.blocks {
		list = list[:0]
		for packed := range reader.read(b) {
			if r := packed.whole(); keep(r) {
				list = append(list, r)
			}
		}
		if len(list) == b.counts.Total() {
			kept.blocks = append(kept.blocks, b)
		} else {
			kept.blocks = append(kept.blocks, blocksOf(list)...)
		}
	}
	return kept
}

// Count counts the results.
func (rs Results) Count() (counts Counts) {
	for _, b := range rs.blocks {
		counts = counts.Plus(b.counts)
	}
	return counts
}

// CountByAR counts the results about each AR that has any. The zero UUID has those about none.
func (rs Results) CountByAR() map[uuid.UUID]Counts {
	var reader blockReader
	byAR := map[uuid.UUID]Counts{}
	for _, b := range rs.blocks {
		for r := range reader.read(b) {
			byAR[r.ARID] = byAR[r.ARID].Plus(countOf(&r.Result))
		}
	}
	return byAR
}

// A Tally counts one check's results.
type Tally struct {
	Check Check
	Counts
}

// Tallies returns one for each of [All], in its order, even those with no results.
func (rs Results) Tallies() []Tally {
	tallies := make([]Tally, len(All))
	for i, check := range All {
		tallies[i].Check = check
	}
	for _, b := range rs.blocks {
		tallies[b.check].Counts = tallies[b.check].Plus(b.counts)
	}
	return tallies
}
