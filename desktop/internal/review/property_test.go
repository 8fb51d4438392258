package review_test

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A holding is every record's JSON, by its kind and id.
type holding map[string]string

func hold(t *testing.T, list func(*record.Kind) ([]record.Record, error)) holding {
	t.Helper()
	held := holding{}
	for _, kind := range record.Kinds() {
		records, err := list(kind)
		must(t, err)
		for _, r := range records {
			held[kind.Name+" "+r.Base().ID.String()] = string(record.Encode(r))
		}
	}
	return held
}

func (want holding) mustBeIn(t *testing.T, v *view.View, when string) {
	t.Helper()
	got := hold(t, func(kind *record.Kind) ([]record.Record, error) { return v.List(kind, uuid.Nil) })
	for name, text := range want {
		equal(t, when+", "+name, got[name], text)
	}
	if !maps.Equal(got, want) {
		t.Fatalf("%s, the replica has %d records and the server had %d", when, len(got), len(want))
	}
}

func TestAReplicaHoldsWhatTheServerHeldAtEveryPoint(t *testing.T) {
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			f := newFirm(t)
			n, auditor := newNetwork(f, seed), f.laptop(f.Auditor)
			past := map[time.Time]holding{}
			for step := 0; step < 80 || len(n.unwritten) > 0; step++ {
				if step > 1000 {
					t.Fatalf("%d kinds were never written", len(n.unwritten))
				}
				f.server.Advance(time.Duration(1+n.IntN(90)) * time.Second)
				n.writeSomething()
				held := hold(t, func(kind *record.Kind) ([]record.Record, error) { return n.admin.List(t.Context(), kind) })
				// The server keeps a record's times rising even while its clock stands still.
				f.server.Advance(time.Second)
				past[f.server.Now()] = held
				if n.IntN(4) == 0 {
					auditor.sync()
					held.mustBeIn(t, auditor.latest(), fmt.Sprint("after step ", step))
				}
			}
			auditor.sync()
			f.server.Stop()
			must(t, auditor.Replica.Check(t.Context(), nil))
			for moment, held := range past {
				v, err := auditor.ViewAt(moment)
				must(t, err)
				held.mustBeIn(t, v, fmt.Sprint("as of ", moment))
			}
		})
	}
}
