package replica

import (
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// A crowd writes a random log about a few records, and knows what it wrote.
type crowd struct {
	*server
	rand               *rand.Rand
	ars, users, topics []uuid.UUID
	// titles are by seq.
	titles map[int64]string
}

var vocabulary = strings.Fields("late fee feeble advice advisor Żak mis-selling audit")

func newCrowd(t *testing.T) *crowd {
	ids := func(n int) (ids []uuid.UUID) {
		for range n {
			ids = append(ids, uuid.New())
		}
		return ids
	}
	return &crowd{newServer(t, 0), rand.New(rand.NewPCG(1, 2)), ids(5), ids(3), ids(400), map[int64]string{}}
}

func pick[T any](c *crowd, from []T) T { return from[c.rand.IntN(len(from))] }

func (c *crowd) write(entries int) {
	for range entries {
		topic := c.rand.IntN(len(c.topics))
		e := evidence.Event{ActorRole: "principal-admin", ActorUserID: pick(c, c.users),
			Action:      pick(c, []string{"breach.update", "breach.close"}),
			SubjectType: "breach", SubjectID: c.topics[topic], ARID: c.ars[topic%len(c.ars)]}
		switch c.rand.IntN(5) {
		case 0:
			c.Add(evidence.Event{
				Action: "access.read", ActorRole: e.ActorRole, ActorUserID: e.ActorUserID,
				SubjectType: "access", SubjectID: e.ActorUserID,
			}, `{"path":"late"}`, "")
		case 1:
			c.Add(e, "", "")
		default:
			title := pick(c, vocabulary) + " " + pick(c, vocabulary)
			c.titles[c.Add(e, "", fmt.Sprintf(`{"id":%q,"arId":%q,"title":%q}`, e.SubjectID, e.ARID, title))] = title
		}
	}
}

func (c *crowd) events(t *testing.T, size int64) (events []evidence.Event) {
	for _, entry := range c.Log.Entries[:size] {
		e, err := evidence.ParseEvent(entry.Event)
		check(t, err)
		events = append(events, e)
	}
	return events
}

// agrees compares what the index finds with what reading every entry finds.
func (c *crowd) agrees(t *testing.T, log Log) {
	t.Helper()
	log.Size -= c.rand.Int64N(log.Size / 2)
	events, ar, user, topic := c.events(t, log.Size), pick(c, c.ars), pick(c, c.users), pick(c, c.topics)
	for f, keep := range map[*Filter]func(evidence.Event) bool{
		{From: 7, Below: 2100, NewestFirst: true}: func(e evidence.Event) bool { return e.Seq >= 7 && e.Seq < 2100 },
		{AR: ar, Actor: user, NewestFirst: true}:  func(e evidence.Event) bool { return e.ARID == ar && e.ActorUserID == user },
		{Actor: user, Limit: 70}:                  func(e evidence.Event) bool { return e.ActorUserID == user },
		{Limit: 1, NewestFirst: true}:             func(evidence.Event) bool { return true },
		{SubjectType: "breach", Subject: topic}:   func(e evidence.Event) bool { return e.SubjectID == topic },
		{Person: user, From: 1500, RecordsOnly: true}: func(e evidence.Event) bool {
			return e.ActorUserID == user && e.Seq >= 1500 && e.AboutRecord()
		},
		{Actions: []string{"breach.close"}, AR: ar}: func(e evidence.Event) bool { return e.Action == "breach.close" && e.ARID == ar },
	} {
		var got, want []int64
		for entry, err := range log.Entries(*f) {
			check(t, err)
			got = append(got, entry.Parsed.Seq)
		}
		for _, e := range events {
			if keep(e) {
				want = append(want, e.Seq)
			}
		}
		if f.NewestFirst {
			slices.Reverse(want)
		}
		if f.Limit > 0 {
			want = want[:min(f.Limit, len(want))]
		}
		if n, _ := log.Count(*f); !slices.Equal(got, want) || n != int64(len(want)) {
			t.Errorf("%+v counts %d and gives %d entries, want %d", f, n, len(got), len(want))
		}
	}
	c.catalogueAgrees(t, log, events, ar)
	c.searchAgrees(t, log, events)
}

func (c *crowd) catalogueAgrees(t *testing.T, log Log, events []evidence.Event, ar uuid.UUID) {
	t.Helper()
	newest := map[uuid.UUID]int64{}
	for _, e := range events {
		if c.titles[e.Seq] != "" && e.ARID == ar {
			newest[e.SubjectID] = e.Seq
		}
	}
	catalogue, err := log.Catalogue()
	check(t, err)
	seqs := catalogue.Seqs(record.Breaches, ar)
	for _, seq := range seqs {
		var b record.Breach
		catalogue.Outline(seq, &b)
		if newest[b.ID] != seq || b.Heading != c.titles[seq] || b.ARID != ar || catalogue.Seq(record.Breaches, b.ID) != seq {
			t.Fatalf("entry %d has the outline %+v", seq, b)
		}
	}
	if len(seqs) != len(newest) {
		t.Errorf("the AR has %d breaches, want %d", len(seqs), len(newest))
	}
}

func (c *crowd) searchAgrees(t *testing.T, log Log, events []evidence.Event) {
	t.Helper()
	var want []int64
	seen := map[uuid.UUID]bool{}
	for _, e := range slices.Backward(events) {
		if title := c.titles[e.Seq]; strings.Contains(title, "fee") && strings.Contains(title, "Żak") && !seen[e.SubjectID] {
			want, seen[e.SubjectID] = append(want, e.Seq), true
		}
	}
	hits, err := log.Search("ZAK fee", 1000)
	check(t, err)
	if len(want) == 0 || !slices.EqualFunc(hits, want, func(hit Hit, seq int64) bool {
		return hit.Parsed.Seq == seq && hit.Snippet == c.titles[seq]
	}) {
		t.Errorf("the search gives %d hits, want %d", len(hits), len(want))
	}
}

func TestTheIndexFindsWhatReadingEveryEntryFinds(t *testing.T) {
	c := newCrowd(t)
	c.write(1500)
	r := synced(t, c.server, Settings{})
	// Syncs end inside segments, on their edges, and beyond several.
	for _, entries := range []int{index.MaxEntries - 1501, 1, 300, 2*index.MaxEntries + 9} {
		c.agrees(t, r.Log())
		c.write(entries)
		check(t, r.Sync(t.Context(), c.server, nil))
	}
	c.agrees(t, r.Log())
	r = reopen(t, r)
	c.agrees(t, r.Log())
	check(t, r.Check(t.Context(), nil))
}

func TestSegmentsOfAnAbandonedHistoryGoWithIt(t *testing.T) {
	c := newCrowd(t)
	c.write(1500)
	r := synced(t, c.server, Settings{})
	abandoned := &server{Log: c.Fork()}
	for range index.MaxEntries {
		abandoned.breach(uuid.New(), `"title":"fee Żak"`)
	}
	abandoned.mangle = cutAt(len(abandoned.Stream(1501)) - 10)
	if err := r.Sync(t.Context(), abandoned, nil); !errors.Is(err, errCut) {
		t.Fatal(err)
	}
	c.agrees(t, reopen(t, r).Log())
	c.write(1000)
	wantStatus(t, r, c.server, Verified, 2501)
	c.agrees(t, reopen(t, r).Log())
}

func TestAnIndexOfAnotherEditionIsMadeAgain(t *testing.T) {
	c := newCrowd(t)
	c.write(index.MaxEntries + 100)
	r := synced(t, c.server, Settings{})
	check(t, r.write(t.Context(), func(w *writer) error {
		state := w.saved
		state.Edition = "another"
		return w.commit(state, func(tx *sql.Tx) error {
			_, err := tx.Exec(`UPDATE segments SET directory = x'00'`)
			return err
		})
	}))
	r = reopen(t, r)
	if stored, err := spans(r.reader, `length(directory) > 1`); len(stored) != 1 || r.State().Edition != index.Edition {
		t.Errorf("segments %v, %v", stored, err)
	}
	check(t, r.Check(t.Context(), nil))
	c.agrees(t, r.Log())
}

// Its checksums are right, as they would be if whoever changed it had the passphrase.
func TestAWellFormedIndexOfOtherEntriesIsDamage(t *testing.T) {
	s := newServer(t, index.MaxEntries)
	r := synced(t, s, Settings{})
	builder := index.NewBuilder(0)
	for entry, err := range r.Log().Entries(Filter{Below: index.MaxEntries}) {
		check(t, err)
		entry.Body = []byte(strings.Replace(string(entry.Body), "Late", "Fair", 1))
		builder.Add(&entry)
	}
	check(t, r.write(t.Context(), func(w *writer) error {
		return vault.Transact(w.db, func(tx *sql.Tx) error { return storeSegment(tx, builder.Finish()) })
	}))
	if _, err := reopen(t, r).Log().Search("fair", 1); !errors.Is(err, ErrDamaged) {
		t.Errorf("a search gave %v", err)
	}
	if err := reopen(t, r).Check(t.Context(), nil); !errors.Is(err, ErrDamaged) {
		t.Errorf("the check gave %v", err)
	}
}

func TestHugeRecordsEndASegmentEarly(t *testing.T) {
	s := newServer(t, 0)
	for range 20 {
		s.breach(uuid.New(), `"title":"`+strings.Repeat("x", 1<<20-200)+`"`)
	}
	for range index.MaxEntries {
		s.breach(uuid.New(), `"title":"Small"`)
	}
	r := reopen(t, synced(t, s, Settings{}))
	if stored, err := spans(r.reader, `true`); len(stored) != 2 || stored[0].below > 20 {
		t.Errorf("segments %v, %v", stored, err)
	}
	if hits, err := r.Log().Search("xxx", 100); len(hits) != 20 {
		t.Errorf("%d hits, %v", len(hits), err)
	}
	check(t, r.Check(t.Context(), nil))
}

func TestAnOpenReaderRecoversFromAnotherProcessKilledInACommit(t *testing.T) {
	r := synced(t, newServer(t, 300), Settings{})
	// A small cache spills into the file, so that a copy of the two files is what a kill would leave.
	path, db := filepath.Join(r.vault.Dir(), "replica.db"), r.file.Writer()
	_, err := db.Exec(`PRAGMA cache_size = 1; BEGIN; UPDATE entries SET body = NULL`)
	check(t, err)
	torn, err1 := os.ReadFile(path)
	journal, err2 := os.ReadFile(path + "-journal")
	check(t, errors.Join(err1, err2, db.Close()))
	check(t, errors.Join(os.WriteFile(path, torn, 0o600), os.WriteFile(path+"-journal", journal, 0o600)))

	if entry, err := r.Log().Entry(1); err != nil || entry.Body == nil {
		t.Fatalf("entry 1 is %s: %v", entry.AppendLines(nil), err)
	}
	check(t, r.Check(t.Context(), nil))
}
