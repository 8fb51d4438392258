package fieldwork

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
)

// A group is the results of one check, or of one AR. It points to them, since they can be most of the memory.
type group struct {
	name    string
	results []*checks.Result
	counts  checks.Counts
}

// groups gives the checks in their own order, or the ARs with most exceptions first.
func (c *Checks) groups() (groups []*group) {
	byKey := map[string]*group{}
	if !c.byAR {
		for _, check := range checks.All {
			byKey[check.Name] = &group{name: check.Title}
			groups = append(groups, byKey[check.Name])
		}
	}
	for i := range c.run.results {
		key := c.run.results[i].Check
		if c.byAR {
			key = c.ARName(c.run.results[i].ARID)
		}
		if byKey[key] == nil {
			byKey[key] = &group{name: key}
		}
		byKey[key].add(c.run.results[i : i+1])
	}
	if !c.byAR {
		return groups
	}
	return slices.SortedFunc(maps.Values(byKey), func(a, b *group) int {
		return cmp.Or(b.counts.Exception+b.counts.Lead-a.counts.Exception-a.counts.Lead, strings.Compare(a.name, b.name))
	})
}

func (g *group) add(results []checks.Result) {
	for i := range results {
		g.results = append(g.results, &results[i])
	}
	n := checks.Count(results)
	g.counts.Pass += n.Pass
	g.counts.Exception += n.Exception
	g.counts.Lead += n.Lead
	g.counts.CannotTest += n.CannotTest
}

// with returns the results that have an outcome, and that do or do not rest on imported history.
func (g *group) with(outcome checks.Outcome, imported bool) []*checks.Result {
	return slices.DeleteFunc(slices.Clone(g.results), func(r *checks.Result) bool {
		return r.Outcome != outcome || r.Imported != imported
	})
}
