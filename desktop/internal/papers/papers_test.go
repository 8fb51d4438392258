package papers

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/vault"
)

var (
	check   = replicatest.Check
	somePin = Pin{Kind: "breach", ID: uuid.New(), Seq: 3, Hash: evidence.Sum(nil), Title: "Example"}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func open(t *testing.T, v *vault.Vault) *Papers {
	p := must(Open(v))
	t.Cleanup(func() { check(t, p.Close()) })
	return p
}

func fresh(t *testing.T) *Papers { return open(t, replicatest.Vault(t)) }

func TestPapersAreKeptEncrypted(t *testing.T) {
	v := replicatest.Vault(t)
	p := must(Open(v))
	engagement := Engagement{Title: "Confidential review", From: "2025-01-01", Thresholds: checks.Thresholds{"complaint-weeks": 6}}
	check(t, p.SetEngagement(Engagement{Title: "First thoughts"}))
	check(t, p.SetEngagement(engagement))
	note := must(p.AddMark(Mark{Type: Note, Text: "Confidential\nЗаметка", Pin: somePin}))
	must(p.AddMark(Mark{Type: Note, Text: "About the whole review"}))
	low := must(p.SaveFinding(Finding{Title: "Lesser", Rating: Low}))
	high := must(p.SaveFinding(Finding{Title: "Graver", Rating: Low, Pins: []Pin{somePin}}))
	high.Rating = High
	high = must(p.SaveFinding(high))
	check(t, p.Close())

	p = open(t, v)
	got := []any{must(p.Engagement()), must(p.Marks(somePin.ID)), len(must(p.Marks(uuid.Nil))), must(p.Findings())}
	if want := []any{engagement, []Mark{note}, 2, []Finding{high, low}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if bytes.Contains(must(os.ReadFile(filepath.Join(v.Dir(), "papers.db"))), []byte("Confidential")) {
		t.Error("the file holds plain text")
	}
	check(t, p.Delete(low.ID))
	wantError(t, p.Delete(low.ID), "nothing to delete")
	wantError(t, errorOf(p.SaveFinding(low)), "no finding")
}

func TestBadPapersAreRefused(t *testing.T) {
	p := fresh(t)
	note := must(p.AddMark(Mark{Type: Note, Text: strings.Repeat("é", MaxText)}))
	for want, err := range map[string]error{
		"limit is 20,000":   errorOf(p.AddMark(Mark{Type: Note, Text: strings.Repeat("é", MaxText+1)})),
		"note is empty":     errorOf(p.AddMark(Mark{Type: Note, Text: " \n"})),
		"not valid text":    errorOf(p.AddMark(Mark{Type: Note, Text: "\xff"})),
		"one line":          errorOf(p.AddMark(Mark{Type: Tag, Text: "a\nb", Pin: somePin})),
		"not a tick mark":   errorOf(p.AddMark(Mark{Type: Tick, Text: "Fine", Pin: somePin})),
		"name an entry":     errorOf(p.AddMark(Mark{Type: Tick, Text: "Agreed"})),
		"a tag or a tick":   errorOf(p.AddMark(Mark{Text: "a", Pin: somePin})),
		"rated low":         errorOf(p.SaveFinding(Finding{Title: "a"})),
		"title is empty":    errorOf(p.SaveFinding(Finding{Rating: Low})),
		"at most 1000":      errorOf(p.SaveFinding(Finding{Title: "a", Rating: Low, Pins: make([]Pin, MaxPins+1)})),
		"no finding":        errorOf(p.SaveFinding(Finding{ID: note.ID, Title: "a", Rating: Low})),
		"name is empty":     errorOf(p.SaveSample("", sample.Sample{Plan: sample.Plan{Query: view.Query{Kind: "ar"}}})),
		"ends before":       p.SetEngagement(Engagement{From: "2025-02-01", To: "2025-01-01"}),
		"is not a date":     p.SetEngagement(Engagement{From: "2025-02-30"}),
		"limit is 10,000":   p.SetEngagement(Engagement{Scope: strings.Repeat("a", MaxScope+1)}),
		"there is no thres": p.SetEngagement(Engagement{Thresholds: checks.Thresholds{"patience": 1}}),
	} {
		wantError(t, err, want)
	}
	if all := must(p.items()); len(all) != 1 {
		t.Errorf("%d papers were stored", len(all))
	}
}

func TestAPinShowsALaterVersionAndAnotherHistory(t *testing.T) {
	log := replicatest.NewLog(t)
	other := log.Fork()
	edited, untouched := &record.Breach{Heading: "Edited"}, &record.Breach{Heading: strings.Repeat("long ", 100)}
	replicatest.Put(log, record.Create, edited)
	replicatest.Put(log, record.Create, untouched)
	then := replicatest.View(t, log, "")
	first, second := must(PinOf(then, edited)), must(PinOf(then, untouched))
	check(t, second.check())
	replicatest.Put(log, record.Update, edited)
	replicatest.Put(other, record.Create, edited)

	now, rewritten := replicatest.View(t, log, ""), replicatest.View(t, other, "")
	got := []Drift{first.Drift(then.Log), first.Drift(now.Log), second.Drift(now.Log), first.Drift(rewritten.Log), second.Drift(rewritten.Log)}
	if want := []Drift{Same, Changed, Same, NotInLog, NotInLog}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	wantError(t, errorOf(PinOf(rewritten, untouched)), "not among the records")
	wantError(t, errorOf(PinEntry(then, 3)), "no entry 3")
}

func TestOnlyATickFinishesASampledRecord(t *testing.T) {
	log := replicatest.NewLog(t)
	for range 5 {
		replicatest.Put(log, record.Create, &record.Breach{Heading: "Example"})
	}
	v, p := replicatest.View(t, log, ""), fresh(t)
	saved := must(p.SaveSample("Breaches", must(sample.Draw(v, sample.Plan{Query: view.Query{Kind: "breaches"}, Seed: "a", Size: 3}))))
	if got := must(p.Samples()); !reflect.DeepEqual(got, []Saved{saved}) {
		t.Fatalf("got %+v, want %+v", got, saved)
	}
	pin := func(i int) Pin { return must(PinEntry(v, saved.Items[i].Seq)) }
	must(p.AddMark(Mark{Type: Tick, Text: "Follow up", Pin: pin(0)}))
	newest := must(p.AddMark(Mark{Type: Tick, Text: "Agreed", Pin: pin(0)}))
	must(p.AddMark(Mark{Type: Note, Text: "Agreed", Pin: pin(1)}))
	must(p.AddMark(Mark{Type: Tick, Text: "Agreed", Pin: somePin}))
	if done := must(p.Progress(saved)); len(done) != 1 || done[saved.Items[0].ID] != newest {
		t.Errorf("done is %+v", done)
	}
}

func TestDamageIsReportedAndTheRestIsKept(t *testing.T) {
	for _, damage := range []string{`paper = CAST(replace(paper, 'Harmed', 'Healed') AS BLOB)`, `kind = 'fjnding'`, `sum = x'00'`} {
		p, other := fresh(t), fresh(t)
		harmed := must(p.SaveFinding(Finding{Title: "Harmed", Rating: Low}))
		must(p.SaveFinding(Finding{Title: "Whole", Rating: Low}))
		check(t, p.CopyTo(other))
		must(p.db.Exec(`UPDATE items SET `+damage+` WHERE id = ?`, harmed.ID[:]))
		if findings, err := p.Findings(); !errors.Is(err, ErrDamaged) || len(findings) != 1 || findings[0].Title != "Whole" {
			t.Errorf("after %s: got %+v, %v", damage, findings, err)
		}
		check(t, other.CopyTo(p))
		if findings := must(p.Findings()); len(findings) != 2 {
			t.Errorf("after %s, a copy mends it to %+v", damage, findings)
		}
	}
}
