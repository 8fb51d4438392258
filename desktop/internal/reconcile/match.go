package reconcile

import (
	"slices"

	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// A pair is one appointment as each side has it. A side that lacks it is nil.
type pair struct{ ours, theirs *record.AR }

// likenesses are the ways to know an appointment again, surest first. A firm is
// listed once for each time that it was appointed, so an FRN alone may fit several.
var likenesses = []struct {
	who  func(*record.AR) string
	then func(*record.AR) string
}{
	{frn, appointedOn}, {frn, standing}, {frn, anyTime},
	{name, appointedOn}, {name, standing}, {name, anyTime},
}

func frn(ar *record.AR) string         { return ar.FRN }
func name(ar *record.AR) string        { return importer.NameKey(ar.LegalName) }
func appointedOn(ar *record.AR) string { return string(ar.AppointedOn) }
func anyTime(*record.AR) string        { return "" }

// match puts each appointment in exactly one pair.
func match(ours, theirs []*record.AR) (pairs []pair) {
	paired := map[*record.AR]bool{}
	for _, alike := range likenesses {
		waiting := map[[2]string][]*record.AR{}
		for _, ar := range theirs {
			if key := [2]string{alike.who(ar), alike.then(ar)}; key[0] != "" && !paired[ar] {
				waiting[key] = append(waiting[key], ar)
			}
		}
		for _, ar := range ours {
			if key := [2]string{alike.who(ar), alike.then(ar)}; len(waiting[key]) > 0 && !paired[ar] {
				other := waiting[key][0]
				pairs, waiting[key] = append(pairs, pair{ar, other}), waiting[key][1:]
				paired[ar], paired[other] = true, true
			}
		}
	}
	for i, ar := range slices.Concat(ours, theirs) {
		switch {
		case paired[ar]:
		case i < len(ours):
			pairs = append(pairs, pair{ours: ar})
		default:
			pairs = append(pairs, pair{theirs: ar})
		}
	}
	return pairs
}
