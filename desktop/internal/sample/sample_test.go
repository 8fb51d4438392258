package sample

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

var breaches = view.Query{Kind: "breaches"}

// firm has 40 minor breaches and 9 moderate, then a month later one significant.
func firm(t *testing.T, asOf day.Date) *view.View {
	log := replicatest.NewLog(t)
	for _, severity := range slices.Concat(slices.Repeat([]record.Severity{record.Minor}, 40),
		slices.Repeat([]record.Severity{record.Moderate}, 9)) {
		replicatest.Put(log, record.Create, &record.Breach{Heading: "Example", Severity: severity})
	}
	log.Now = log.Now.AddDate(0, 1, 0)
	replicatest.Put(log, record.Create, &record.Breach{Heading: "Example", Severity: record.Significant})
	return replicatest.View(t, log, asOf)
}

func draw(t *testing.T, v *view.View, p Plan) Sample {
	t.Helper()
	s, err := Draw(v, p)
	replicatest.Check(t, err)
	return s
}

// shell runs a script beside an ids.txt that holds the query's records.
func shell(t *testing.T, v *view.View, q view.Query, script string) []string {
	t.Helper()
	if _, err := exec.LookPath("sha256sum"); err != nil {
		t.Skip("this computer has no sha256sum")
	}
	list, err := v.Select(q)
	replicatest.Check(t, err)
	var ids []byte
	for r := range list.Records() {
		ids = fmt.Appendln(ids, r.Base().ID)
	}
	command := exec.CommandContext(t.Context(), "sh", "-c", script)
	command.Dir = t.TempDir()
	replicatest.Check(t, os.WriteFile(filepath.Join(command.Dir, "ids.txt"), ids, 0o600))
	out, err := command.Output()
	replicatest.Check(t, err)
	return strings.Fields(string(out))
}

func idsIn(s Sample, stratum string) (ids []string) {
	for _, item := range s.Items {
		if item.Stratum == stratum {
			ids = append(ids, item.ID.String())
		}
	}
	return ids
}

func TestSha256sumAndSortRepeatASample(t *testing.T) {
	v := firm(t, "")
	for _, seed := range []string{"2026-Q1", `it's 100% "Zoë" $HOME \n`} {
		s := draw(t, v, Plan{Query: breaches, Seed: seed, Size: 7})
		hash, script := s.Script()
		if got := shell(t, v, breaches, script); len(got) != 7 || !slices.Equal(got, idsIn(s, "")) {
			t.Errorf("seed %q: the shell drew %v, and Draw %v", seed, got, idsIn(s, ""))
		}
		if got := shell(t, v, breaches, hash)[0]; got != s.PopulationHash.String() {
			t.Errorf("the shell's population hash is %s, and Draw's %s", got, s.PopulationHash)
		}
	}
}

func TestStratifiedSampleReachesTheRareStratum(t *testing.T) {
	v := firm(t, "")
	s := draw(t, v, Plan{Query: breaches, Seed: "a", Size: 10, Strata: "severity"})
	if want := []Share{{"minor", 40, 8}, {"moderate", 9, 1}, {"significant", 1, 1}}; !slices.Equal(s.Shares, want) {
		t.Fatalf("shares are %v, want %v", s.Shares, want)
	}
	_, script := s.Script()
	for _, share := range s.Shares {
		got := shell(t, v, breaches.With("severity", share.Stratum), fmt.Sprintf("N=%d\n%s", share.Drawn, script))
		if !slices.Equal(got, idsIn(s, share.Stratum)) {
			t.Errorf("%s: the shell drew %v, and Draw %v", share.Stratum, got, idsIn(s, share.Stratum))
		}
	}
}

func TestSharesAddUpAndStayNearTheirQuotas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var population []Item
		for stratum := range 1 + random.IntN(8) {
			population = append(population, slices.Repeat([]Item{{Stratum: fmt.Sprint(stratum)}}, 1+random.IntN(1<<random.IntN(7)))...)
		}
		size, total := 1+random.IntN(len(population)), len(population)
		shares := apportion(population, size)
		noneTiny := !slices.ContainsFunc(shares, func(s Share) bool { return s.Population*size < total })
		drawn := 0
		for _, s := range shares {
			drawn += s.Drawn
			off := s.Drawn*total - s.Population*size
			if s.Drawn > s.Population || s.Drawn == 0 && size >= len(shares) || noneTiny && max(off, -off) >= total {
				t.Fatalf("size %d is shared as %v", size, shares)
			}
		}
		if drawn != size {
			t.Fatalf("size %d is shared as %v", size, shares)
		}
	}
}

func TestSampleKeepsToItsDateAndFilterButNotItsSortOrder(t *testing.T) {
	v := firm(t, "2025-06-15")
	if s := draw(t, v, Plan{Query: breaches, Seed: "a", Size: 100}); s.Population != 49 || len(s.Items) != 49 || s.AsOf != "2025-06-15" {
		t.Errorf("drew %d of %d as of %s", len(s.Items), s.Population, s.AsOf)
	}
	if s := draw(t, v, Plan{Query: breaches.With("severity", "material"), Seed: "a", Size: 5}); s.Population != 0 || s.Items != nil {
		t.Errorf("drew %v from nothing", s.Items)
	}
	plain := Plan{Query: breaches, Seed: "a", Size: 5}
	sorted := Plan{Query: view.Query{Kind: "breach", Sort: "severity"}, Seed: "a", Size: 5}
	if !reflect.DeepEqual(draw(t, v, plain).Items, draw(t, v, sorted).Items) {
		t.Error("the list's order changed the sample")
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	v := firm(t, "")
	for want, p := range map[string]Plan{
		"not 0":        {Query: breaches, Seed: "a"},
		"not 100001":   {Query: breaches, Seed: "a", Size: MaxSize + 1},
		"needs a seed": {Query: breaches, Seed: " ", Size: 1},
		"at most 200":  {Query: breaches, Seed: strings.Repeat("é", MaxSeed+1), Size: 1},
		"one line":     {Query: breaches, Seed: "a\nb", Size: 1},
		"no kind":      {Query: view.Query{Kind: "cats"}, Seed: "a", Size: 1},
		"no field":     {Query: breaches, Seed: "a", Size: 1, Strata: "colour"},
	} {
		if _, err := Draw(v, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSuggestedSize(t *testing.T) {
	for _, c := range []struct {
		confidence, tolerable record.BasisPoints
		want                  int
	}{
		{9500, 500, 59}, {9000, 1000, 22}, {9900, 100, 459}, {9900, 9000, 2}, {9990, 9000, 3}, {1, 9999, 1},
		{0, 500, 0}, {10000, 500, 0}, {9500, 0, 0}, {9500, 10000, 0},
	} {
		if got, err := SuggestedSize(c.confidence, c.tolerable); got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%s and %s give %d, %v; want %d", c.confidence, c.tolerable, got, err, c.want)
		}
	}
}
