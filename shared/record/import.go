package record

import "slices"

// Recurs reports whether two records with one identity may be two real things, as
// when two customers make the same complaint on one day.
func (k *Kind) Recurs() bool { return k == ConductEvents || k == Breaches || k == Reviews }

// Pair returns, for each incoming record, the one that it is a copy of, or nil if it
// is new. That is a held record with its identity, or else an earlier incoming one.
// With keepAlike, a kind that recurs pairs each held record once and no incoming one.
func (k *Kind) Pair(held, incoming []Record, keepAlike bool) []Record {
	waiting := map[string][]Record{}
	for _, r := range held {
		identity := k.Identity(r)
		waiting[identity] = append(waiting[identity], r)
	}
	once := keepAlike && k.Recurs()
	pairs, identities := make([]Record, len(incoming)), make([]string, len(incoming))
	take := func(i, at int) {
		alike := waiting[identities[i]]
		pairs[i] = alike[at]
		if once {
			alike[at] = alike[0]
			waiting[identities[i]] = alike[1:]
		}
	}
	// Those that agree are paired first, so that the order of a file's rows does not matter.
	const mostCompared = 32
	for i, r := range incoming {
		identities[i] = k.Identity(r)
		alike := waiting[identities[i]]
		agrees := func(other Record) bool { return News(other, r) == nil }
		if at := slices.IndexFunc(alike[:min(len(alike), mostCompared)], agrees); at >= 0 {
			take(i, at)
		}
	}
	for i, r := range incoming {
		switch {
		case pairs[i] != nil:
		case len(waiting[identities[i]]) > 0:
			take(i, 0)
		case !once:
			waiting[identities[i]] = []Record{r}
		}
	}
	return pairs
}

// News returns the fields in which a record to be imported has a value that the held one has not.
func News(held, incoming Record) (fields []*Field) {
	kind := KindOf(incoming)
	action := kind.Action(Import)
	for _, f := range kind.fields {
		v := f.Of(incoming)
		isFigure := f.Type == Number || f.Type == Money
		if action.CanSet(f) && (!v.IsBlank() || isFigure && v.Input() != "") && !v.Equal(f.Of(held)) {
			fields = append(fields, f)
		}
	}
	return fields
}
