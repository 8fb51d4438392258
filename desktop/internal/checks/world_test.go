package checks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// A world is a firm's signed log, and its records as they stand.
type world struct {
	*logtest.Log
	t       *testing.T
	firm    *record.Firm
	records []record.Record
	lost    []evidence.Range
	// byRules is set if a server writes the log.
	byRules bool
}

// newWorld starts a firm's records on 3 Jan 2023.
func newWorld(t *testing.T) *world { return newWorldOn(t, "2023-01-03") }

func newWorldOn(t *testing.T, first day.Date) *world {
	w := &world{Log: logtest.New(t, noon(first).Time()), t: t, firm: record.NewFirm("Example Network Ltd", "990001")}
	w.firm.ID = w.Key.Tenant()
	w.records = []record.Record{&record.Firm{Meta: w.firm.Meta, LegalName: w.firm.LegalName}}
	return w
}

func noon(d day.Date) record.Time {
	if d == "" {
		return record.Time{}
	}
	return record.At(d.Start().Add(12 * time.Hour))
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// on moves the clock to noon on a day.
func (w *world) on(d day.Date) *world {
	w.Now = noon(d).Time()
	return w
}

// put logs a version of a record just as it is given, with no rule applied.
func (w *world) put(verb string, r record.Record) int64 {
	meta := r.Base()
	meta.ID, meta.Imported = cmp.Or(meta.ID, uuid.Must(uuid.NewV7())), meta.Imported || verb == record.Import
	return w.append(eventFor(record.KindOf(r).Name+"."+verb, r), record.Facts{}, r)
}

func eventFor(action string, r record.Record) evidence.Event {
	kind := record.KindOf(r)
	return evidence.Event{Action: action, SubjectType: kind.Name, SubjectID: r.Base().ID, ARID: record.Owner(r), Final: kind.Final(r)}
}

func (w *world) append(e evidence.Event, facts record.Facts, r record.Record) int64 {
	var data, text []byte
	if facts != (record.Facts{}) {
		data, _ = json.Marshal(facts)
	}
	if r != nil {
		text = record.Encode(r)
		if i := w.index(record.KindOf(r), r.Base().ID); i >= 0 {
			w.records[i] = r
		} else {
			w.records = append(w.records, r)
		}
	}
	return w.Add(e, string(data), string(text))
}

func (w *world) index(kind *record.Kind, id uuid.UUID) int {
	return slices.IndexFunc(w.records, func(r record.Record) bool { return record.KindOf(r) == kind && r.Base().ID == id })
}

func (w *world) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	i := w.index(kind, id)
	if i < 0 {
		return nil, refusal.New(refusal.NotFound, "There is no such %s.", kind.Noun())
	}
	return w.records[i], nil
}

func (w *world) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	return slices.DeleteFunc(slices.Clone(w.records), func(r record.Record) bool {
		return record.KindOf(r) != kind || ar != uuid.Nil && record.Owner(r) != ar
	}), nil
}

// enter logs an AR, which is full unless it says otherwise, and active unless it has a date of termination.
func (w *world) enter(verb string, ar record.AR) *record.AR {
	if ar.TerminatedOn != "" {
		ar.Status = record.Terminated
	}
	ar.LegalName, ar.Type, ar.Status = "Example Advisers Ltd", cmp.Or(ar.Type, record.FullAR), cmp.Or(ar.Status, record.Active)
	w.put(verb, &ar)
	return &ar
}

// appoint logs an AR that is appointed today, and returns the start of a record of its own.
func (w *world) appoint() (*record.AR, record.Meta) {
	ar := w.enter(record.Create, record.AR{AppointedOn: day.Of(w.Now)})
	return ar, record.Meta{ARID: ar.ID}
}

// erase deletes the bodies of a subject's entries so far.
func (w *world) erase(subjectType string, id uuid.UUID) {
	for i, entry := range w.Entries {
		if e, _ := evidence.ParseEvent(entry.Event); e.SubjectType == subjectType && e.SubjectID == id {
			w.Entries[i].Body = nil
		}
	}
}

// upgrade puts an edition of the rules in force.
func (w *world) upgrade(to record.Edition) int64 {
	return w.Add(evidence.Event{Action: record.ActionUpgrade, SubjectType: evidence.SubjectLog, SubjectID: w.firm.ID}, fmt.Sprintf(`{"edition":%d}`, to), "")
}

// lose is erase, with the firm's admission of it.
func (w *world) lose(r record.Record) {
	for i, entry := range w.Entries {
		if e, _ := evidence.ParseEvent(entry.Event); e.SubjectID == r.Base().ID {
			w.Entries[i].Body, w.lost = nil, append(w.lost, evidence.Range{From: e.Seq, To: e.Seq})
		}
	}
}

// check runs one check at the world's present.
func (w *world) check(name string, t Thresholds) []Result {
	return slices.DeleteFunc(w.results(Options{Thresholds: t}), func(r Result) bool { return r.Check != name })
}

// results runs every check at the world's present, straight from its entries.
func (w *world) results(options Options) []Result {
	results, err := w.timeline(options).results(w.t.Context(), w.Now)
	w.must(err)
	return slices.Collect(results.All())
}

func (w *world) timeline(options Options) *timeline {
	read := func(seq int64) (evidence.Checked, error) { return evidence.Inspect(seq, w.Entries[seq]) }
	log, size := evidence.Trust(w.Key), int64(len(w.Entries))
	if w.lost != nil {
		log.Losses = []evidence.Loss{{Seq: size, Ranges: w.lost}}
	}
	tl := newTimeline(log, size, options, read)
	for seq := range size {
		checked, err := read(seq)
		w.must(err)
		if tested(&checked) {
			w.must(tl.add(decode(&checked)))
		}
	}
	// A story that applies no rules leaves out whatever it is not about, and that is no flaw.
	for n := range tl.count {
		tl.stubAt(n).flawed = tl.stubAt(n).flawed && w.byRules
	}
	return tl
}

// replica verifies the log into a real replica.
func (w *world) replica() *replica.Replica {
	w.t.Helper()
	p, err := pack.Open(w.Pack(), pack.Unlock{})
	w.must(err)
	defer p.Close()
	r, err := replica.CreateIn(w.t.TempDir(), "example passphrase", w.Key, replica.Settings{})
	w.must(err)
	w.t.Cleanup(func() { r.Close() })
	w.must(r.Sync(w.t.Context(), replica.FromPack(p), nil))
	return r
}

// run returns one check's results from [Run].
func (w *world) run(r *replica.Replica, asOf day.Date, name string) []Result {
	w.t.Helper()
	v, err := view.New(r, asOf)
	w.must(err)
	results, err := Run(w.t.Context(), v, Options{}, nil)
	w.must(err)
	return slices.Collect(results.OfChecks(name).All())
}

// A trial is a story, and the outcomes that it should give, as in "pass lead cannot-test*".
// A star marks imported history. says is part of one of the messages.
type trial struct {
	name, want, says string
	story            func(*world)
	thresholds       Thresholds
}

func try(t *testing.T, check string, trials []trial) {
	t.Helper()
	for _, trial := range trials {
		t.Run(trial.name, func(t *testing.T) {
			w := newWorld(t)
			trial.story(w)
			expect(t, w.check(check, trial.thresholds), trial.want, trial.says)
		})
	}
}

func expect(t *testing.T, results []Result, want, says string) {
	t.Helper()
	var outcomes, messages []string
	for _, r := range results {
		outcome := string(r.Outcome)
		if r.Lead {
			outcome = "lead"
		}
		outcomes, messages = append(outcomes, outcome+map[bool]string{true: "*"}[r.Imported]), append(messages, r.Message)
	}
	if got, text := strings.Join(outcomes, " "), strings.Join(messages, "\n"); got != want || !strings.Contains(text, says) {
		t.Errorf("got %q, want %q saying %q:\n%s", got, want, says, text)
	}
}
