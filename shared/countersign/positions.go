package countersign

import (
	"bytes"
	"errors"
	"slices"
	"strconv"

	"example.com/counterfoil/shared/evidence"
)

// Positions are a set of entries, as runs in rising order. They are written as in "12,15-20".
type Positions []evidence.Range

// PositionsOf returns the set of some seqs, in any order.
func PositionsOf(seqs ...int64) (p Positions) {
	for _, seq := range slices.Compact(slices.Sorted(slices.Values(seqs))) {
		if last := len(p) - 1; last >= 0 && p[last].To == seq-1 {
			p[last].To = seq
		} else {
			p = append(p, evidence.Range{From: seq, To: seq})
		}
	}
	return p
}

// Has reports whether an entry is in the set.
func (p Positions) Has(seq int64) bool {
	i, _ := slices.BinarySearchFunc(p, seq, func(run evidence.Range, seq int64) int {
		if run.To < seq {
			return -1
		}
		return 1
	})
	return i < len(p) && p[i].From <= seq
}

// First returns the lowest seq in a set that is not empty.
func (p Positions) First() int64 { return p[0].From }

// Last returns the highest.
func (p Positions) Last() int64 { return p[len(p)-1].To }

func (p Positions) String() string {
	var text []byte
	for i, run := range p {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, run.From, 10)
		if run.To > run.From {
			text = strconv.AppendInt(append(text, '-'), run.To, 10)
		}
	}
	return string(text)
}

var errPositions = errors.New("its positions are not up to 1,000 runs of entries, in rising order")

func parsePositions(text []byte) (p Positions, err error) {
	for run := range bytes.SplitSeq(text, []byte(",")) {
		first, last, isRange := bytes.Cut(run, []byte("-"))
		if !isRange {
			last = first
		}
		from, fromErr := strconv.ParseUint(string(first), 10, 53)
		to, toErr := strconv.ParseUint(string(last), 10, 53)
		if fromErr != nil || toErr != nil || to < from || len(p) == MaxRuns || p != nil && int64(from) <= p.Last() {
			return nil, errPositions
		}
		p = append(p, evidence.Range{From: int64(from), To: int64(to)})
	}
	return p, nil
}
