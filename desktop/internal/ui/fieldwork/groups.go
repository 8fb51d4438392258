package fieldwork

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
)

// A group is the results of one check, or of one AR.
type group struct {
	// key tells it from the others, since two ARs may have one name.
	key, name string
	counts    checks.Counts
	// among picks them out from all the results.
	among func(checks.Results) checks.Results
}

// groups gives the checks in their own order, or the ARs with most exceptions first.
func (c *Checks) groups() (groups []group) {
	if !c.byAR {
		for _, t := range c.run.results.Tallies() {
			groups = append(groups, group{t.Check.Name, t.Check.Title, t.Counts,
				func(all checks.Results) checks.Results { return all.OfChecks(t.Check.Name) }})
		}
		return groups
	}
	for ar, counts := range c.run.countsByAR() {
		groups = append(groups, group{ar.String(), c.ARName(ar), counts,
			func(all checks.Results) checks.Results { return all.OfAR(ar) }})
	}
	slices.SortFunc(groups, func(a, b group) int {
		return cmp.Or(b.counts.Of(checks.Exception)-a.counts.Of(checks.Exception),
			strings.Compare(a.name, b.name), strings.Compare(a.key, b.key))
	})
	return groups
}
