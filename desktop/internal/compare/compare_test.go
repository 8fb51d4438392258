package compare

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

var check = replicatest.Check

// tell continues a copy of base with steps such as "fee=minor", each a version
// of the breach so named. A step of "-" only lets a second pass. Every telling
// salts its bodies afresh, as a careful forger would.
func tell(base *logtest.Log, steps string) *logtest.Log {
	log := base.Fork()
	for step := range strings.FieldsSeq(steps) {
		switch name, severity, _ := strings.Cut(step, "="); name {
		case "-":
			log.Now = log.Now.Add(time.Second)
		case "sign-in":
			log.Add(evidence.Event{
				Action: record.ActionSignIn, SubjectType: evidence.SubjectAccess, SubjectID: replicatest.Officer,
			}, "", "")
		default:
			id := uuid.NewSHA1(uuid.Nil, []byte(name))
			replicatest.Put(log, record.Update, &record.Breach{
				Meta: record.Meta{ID: id}, Heading: name, Severity: record.Severity(severity),
			})
		}
	}
	return log
}

func packOf(t *testing.T, log *logtest.Log) Side {
	t.Helper()
	side, err := OfPack(t.Context(), replicatest.Pack(t, log), log.Key)
	check(t, err)
	return side
}

func compare(t *testing.T, ours, theirs Side) Result {
	t.Helper()
	r, err := Compare(t.Context(), ours, theirs)
	check(t, err)
	return r
}

func brief(r Result) string {
	var parts []string
	for _, d := range r.Differences {
		var changes []string
		for _, c := range d.Changes {
			if c.Label != "When" {
				changes = append(changes, fmt.Sprintf("{%s %s %s}", c.Label, c.Before, c.After))
			}
		}
		parts = append(parts, fmt.Sprintf("%s@%d %s %v", d.Title, d.Seq, d.How, changes))
	}
	return strings.Join(parts, "; ")
}

func TestDifferencesAreThoseOfTheRecordsAlone(t *testing.T) {
	base := tell(replicatest.NewLog(t), "old=minor")
	for _, c := range []struct {
		name, ours, theirs string
		relation           Relation
		want               string
	}{
		{"same", "", "", Same, ""},
		{
			"theirs goes on", "", "sign-in old=material new=minor", TheirsExtends,
			"old@1 changed [{Severity Minor Material}]; new@4 only theirs []",
		},
		{"ours goes on", "new=minor new=material", "", OursExtends, "new@3 only ours []"},
		{
			"the latest is rewritten", "a=material b=minor c=minor", "a=minor b=minor c=minor",
			Parted, "a@2 changed [{Severity Material Minor}]",
		},
		{
			"an old version is rewritten", "a=material b=minor a=minor", "a=minor b=minor a=minor",
			Parted, "a@2 history rewritten [{Severity Material Minor}]",
		},
		{
			"an old version is removed", "a=material b=minor a=minor b=minor", "- b=minor a=minor b=minor",
			Parted, "a@2 history rewritten [{Severity Material Minor}]",
		},
		{"a rewrite has a later change over it", "a=material a=minor", "a=minor a=minor a=moderate", Parted,
			"a@2 history rewritten [{Severity Material Minor} {Severity (latest version) Minor Moderate}]"},
		{"a record is removed", "a=material b=minor c=minor b=moderate", "- b=minor c=minor b=moderate", Parted, "a@2 only ours []"},
		{"a record is slipped in", "- b=minor c=minor", "a=minor b=minor c=minor", Parted, "a@2 only theirs []"},
		{"a sign-in is removed", "sign-in b=minor", "- b=minor", Parted, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := compare(t, packOf(t, tell(base, c.ours)), packOf(t, tell(base, c.theirs)))
			if got := brief(r); r.Relation != c.relation || r.Common != 2 || got != c.want {
				t.Errorf("got %s after %d: %s\nwant %s after 2: %s", r.Relation, r.Common, got, c.relation, c.want)
			}
			if parted := strings.Contains(r.Summary(), "part at entry 2"); parted != (c.relation == Parted) {
				t.Errorf("the summary is %q", r.Summary())
			}
		})
	}
}

func TestBackdatingShowsBothTimes(t *testing.T) {
	base := replicatest.NewLog(t)
	r := compare(t, OfReplica(replicatest.Replica(t, tell(base, "- - a=minor"))), packOf(t, tell(base, "a=minor")))
	want := []view.Change{{Label: "When", Before: "2 Jun 2025 10:00:03", After: "2 Jun 2025 10:00:01"}}
	if len(r.Differences) != 1 || !slices.Equal(r.Differences[0].Changes, want) {
		t.Errorf("got %+v", r.Differences)
	}
}

func TestLawfulErasureIsNoDifference(t *testing.T) {
	base := replicatest.NewLog(t)
	ours := tell(base, "a=material")
	profile := &record.Profile{Name: "Example Person"}
	seq := replicatest.Put(ours, record.Create, profile)
	erase := func(log *logtest.Log) Side {
		log.Add(evidence.Event{Action: evidence.ActionErase, SubjectType: evidence.SubjectProfile, SubjectID: profile.ID}, "",
			fmt.Sprintf(`{"id":%q,"name":"Erased user","erased":true}`, profile.ID))
		log.Entries[seq].Body = nil
		return packOf(t, log)
	}
	held := packOf(t, ours)
	forged := tell(base, "a=minor")
	forged.AddParts(evidence.Event{Action: "profile.create", ActorRole: string(record.Officer), ActorUserID: replicatest.Officer,
		SubjectType: evidence.SubjectProfile, SubjectID: profile.ID, StepUpSeq: evidence.NoSeq}, ours.Entries[seq].Body, nil)

	if r := compare(t, held, erase(ours)); r.Relation != TheirsExtends || r.Differences != nil {
		t.Errorf("an honest log is %s: %s", r.Relation, brief(r))
	}
	if r := compare(t, held, erase(forged)); brief(r) != "a@1 changed [{Severity Material Minor}]" {
		t.Errorf("a forged log has %s", brief(r))
	}
}

func TestTwoFirmsAreUnrelated(t *testing.T) {
	r := compare(t, packOf(t, tell(replicatest.NewLog(t), "a=minor")), packOf(t, replicatest.NewLog(t)))
	if r.Relation != Unrelated || r.Differences != nil || !strings.Contains(r.Summary(), "different firms") {
		t.Errorf("got %+v", r)
	}
}

func TestAConflictIsListedBeforeAnyFloodOfNewRecords(t *testing.T) {
	base := replicatest.NewLog(t)
	ours, theirs := tell(base, "a=material"), base.Fork()
	for range MaxDifferences + 4 {
		replicatest.Put(theirs, record.Create, &record.Rubric{})
	}
	r := compare(t, packOf(t, ours), packOf(t, tell(theirs, "a=minor")))
	if len(r.Differences) != MaxDifferences || r.Omitted != 5 || r.Differences[0].Title != "a" {
		t.Errorf("%d listed from %q, and %d omitted", len(r.Differences), r.Differences[0].Title, r.Omitted)
	}
}

func TestOnlyVerifiedEntriesAreCompared(t *testing.T) {
	base := replicatest.NewLog(t)
	log := tell(base, "a=minor")
	dir := log.Pack()
	p, err := pack.Open(dir, pack.Unlock{})
	check(t, err)
	defer p.Close()
	if _, err := OfPack(t.Context(), p, replicatest.NewLog(t).Key); err == nil {
		t.Error("a pack was accepted under another firm's key")
	}
	side, err := OfPack(t.Context(), p, log.Key)
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, "entries.jsonl"), tell(base, "a=material").Stream(0), 0o600))
	if _, err := Compare(t.Context(), packOf(t, log), side); !errors.Is(err, errPackChanged) {
		t.Errorf("a pack swapped after it was verified gives %v", err)
	}
}

func TestCancellingStopsAComparison(t *testing.T) {
	side := packOf(t, replicatest.NewLog(t))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Compare(ctx, side, side); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
