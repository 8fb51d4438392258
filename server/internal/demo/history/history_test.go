package history

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written is a firm's records as its story leaves them.
type written struct {
	Firm
	today   day.Date
	records map[*record.Kind][]record.Record
}

func writeHistory(t *testing.T, ordinary int, end time.Time) written {
	t.Helper()
	config := harness.NewDatabase(t).Config
	outline := Outline{Slug: "example", Name: "Example Ltd", FRN: "990001", Domain: "example.com", FirstARFRN: 990101, Seed: 1, Ordinary: ordinary, Planted: true}
	firm, err := Write(t.Context(), config, outline, end)
	must(t, err)
	server, err := app.Open(t.Context(), config)
	must(t, err)
	defer server.Close()
	tenant, err := server.Store.TenantBySlug(t.Context(), firm.Slug)
	must(t, err)

	w := written{firm, day.Of(end), map[*record.Kind][]record.Record{}}
	must(t, server.Store.Snapshot(t.Context(), store.Firm(tenant), func(tx *store.Tx) error {
		for _, kind := range record.Kinds() {
			w.records[kind], err = tx.List(kind, uuid.Nil)
			must(t, err)
		}
		head, err := server.Store.Head(tx)
		if head.At.After(end) || head.At.Before(end.Add(-time.Second)) {
			t.Errorf("the log ends at %s, want %s", head.At, end)
		}
		return err
	}))
	return w
}

// of returns an AR's records of one type, oldest first.
func of[R record.Record](w written, ar uuid.UUID) (own []R) {
	var none R
	for _, r := range w.records[record.KindOf(none)] {
		if record.Owner(r) == ar {
			own = append(own, r.(R))
		}
	}
	return own
}

func TestStoryHoldsWhateverTheDate(t *testing.T) {
	for name, end := range map[string]time.Time{
		"the first minute of a year":    time.Date(2027, time.January, 1, 0, 1, 0, 0, day.London),
		"midday, with the shortest run": time.Date(2028, time.September, 1, 12, 0, 0, 0, day.London),
	} {
		t.Run(name, func(t *testing.T) { checkStory(t, writeHistory(t, 8, end)) })
	}
}

func checkStory(t *testing.T, w written) {
	t.Run("has every kind in every state", w.checkStates)
	t.Run("has a live AR in every risk band", w.checkBands)
	t.Run("leaves the AR users something to do", w.checkARUsers)
	t.Run("breaks a rule only where that is planted", w.checkRules)
}

func (w written) checkStates(t *testing.T) {
	for kind, records := range w.records {
		if kind == record.Proposals {
			continue // The demo's firms need no second signer, so that one person can try everything.
		}
		if len(records) == 0 {
			t.Errorf("there are no %s", kind.Route)
		}
		for _, status := range kind.Statuses {
			if !slices.ContainsFunc(records, func(r record.Record) bool { return r.Base().Status == status }) {
				t.Errorf("no %s is %s", kind.Name, status)
			}
		}
	}
}

func (w written) checkBands(t *testing.T) {
	bands := map[record.Band]bool{}
	for _, r := range w.records[record.ARs] {
		if scores := of[*record.RiskScore](w, r.Base().ID); r.(*record.AR).Supervised() {
			bands[scores[len(scores)-1].Band] = true
		}
	}
	if len(bands) != len(record.Bands) {
		t.Errorf("the only bands are %v", slices.Sorted(maps.Keys(bands)))
	}
}

func (w written) checkARUsers(t *testing.T) {
	for _, user := range w.Users[4:] {
		for kind, records := range w.records {
			if kind.OfAR && kind.Listers.Has(record.ARUser) && !slices.ContainsFunc(records, func(r record.Record) bool { return r.Base().ARID == user.ARID }) {
				t.Errorf("%s has no %s", user.Email, kind.Route)
			}
		}
		open := func(r *record.Review) bool {
			return r.Status == record.Complete && r.ChallengeBy() > w.today.AddDays(5)
		}
		if !slices.ContainsFunc(of[*record.Review](w, user.ARID), open) {
			t.Errorf("%s has no review to challenge", user.Email)
		}
	}
	if w.returned(w.Users[4].ARID, w.today.Quarter().Add(-1)) {
		t.Error("the first AR user has already made last quarter's return")
	}
}

func (w written) returned(ar uuid.UUID, q day.Quarter) bool {
	return slices.ContainsFunc(of[*record.MIReturn](w, ar), func(m *record.MIReturn) bool { return m.Period() == q })
}

func (w written) checkRules(t *testing.T) {
	if len(w.Planted) != len(rules) {
		t.Fatalf("%d checks are planted, want %d", len(w.Planted), len(rules))
	}
	for _, planted := range w.Planted {
		var names []string
		for _, r := range w.records[record.ARs] {
			if rules[planted.Check](w, r.(*record.AR)) {
				names = append(names, r.Title())
			}
		}
		if strings.Join(names, ", ") != planted.Case {
			t.Errorf("%s: broken by %q, want only %q", planted.Check, names, planted.Case)
		}
	}
}
