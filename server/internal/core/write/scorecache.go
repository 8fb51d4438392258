package write

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// keptFor is how long a scoreCache is kept up to date from the log before it is read afresh, which drops
// the records that have aged out, and takes in rows that a restore has mended.
const keptFor = 25 * time.Hour

var scoredKinds = append(slices.Clone(risk.Kinds), record.RiskScores)

// A scoreCache is what a firm's scores rest on, kept between writes so that none has to read
// the whole firm. Before each use it catches up with the log, whichever server wrote that.
type scoreCache struct {
	// reading lets one caller at a time read the firm afresh, while writes go on.
	reading sync.Mutex
	mu      sync.Mutex
	scoreInputs
	// size is about how many records it rests on. It can be read without mu.
	size atomic.Int64
}

// scoreInputs are what a firm's scores rest on at one place in its log. The zero value has not been read.
type scoreInputs struct {
	network *risk.Network
	// scores are each AR's latest.
	scores map[uuid.UUID]int
	readAt time.Time
	// records counts those read and saved since then.
	records int64

	// tip is how far the log has been taken in, and base is how far it is known to be committed. If the
	// transaction between them is rolled back, the ARs in touched must be read again.
	tip, base store.Mark
	touched   map[uuid.UUID]bool
	// checked is when each AR's rows were last found genuine, and under the zero UUID, everyone's.
	checked map[uuid.UUID]store.Horizon
}

// prepareToScore reads the firm, if its cache is empty or old, before the write locks the firm's head.
func (w *Writer) prepareToScore(ctx context.Context, tenant uuid.UUID) {
	w.refresh(ctx, tenant, w.scoreCaches.of(tenant), keptFor)
}

// refresh reads the firm into s, unless that was done within maxAge. If it
// fails, [scoreInputs.catchUp] makes do with what s has or meets the same error.
func (w *Writer) refresh(ctx context.Context, tenant uuid.UUID, s *scoreCache, maxAge time.Duration) {
	if !s.olderThan(w.Store.Now().Add(-maxAge)) {
		return
	}
	s.reading.Lock()
	defer s.reading.Unlock()
	if !s.olderThan(w.Store.Now().Add(-maxAge)) {
		return
	}
	var fresh scoreInputs
	// Other writers are waiting for this reading too, so it goes on even if this one's request is cancelled.
	err := w.Store.Snapshot(context.WithoutCancel(ctx), store.Firm(tenant), func(tx *store.Tx) error {
		head, err := w.Store.Head(tx)
		if err == nil {
			fresh, err = readScoreInputs(w.Store, tx, &head, head.Mark())
		}
		return err
	})
	if err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.scoreInputs = fresh
		w.noteSize(s)
	}
}

// noteSize makes room for s if it has grown by more than an eighth. The caller holds s.mu.
func (w *Writer) noteSize(s *scoreCache) {
	if noted := s.size.Load(); s.records < noted || s.records > noted+noted/8 {
		s.size.Store(s.records)
		w.scoreCaches.evict()
	}
}

func (s *scoreCache) olderThan(t time.Time) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.readAt.Before(t)
}

// readScoreInputs reads the whole firm, whose log is committed as far as the mark.
func readScoreInputs(db *store.Store, tx *store.Tx, head *store.Head, committed store.Mark) (scoreInputs, error) {
	// Scores are never asked for at a time before the head's. The day's
	// margin allows for a head that is rolled back.
	earliest := head.At.Add(-24 * time.Hour)
	r := scoreInputs{
		network: risk.NewNetwork(earliest), scores: map[uuid.UUID]int{}, readAt: db.Now(),
		tip: committed, base: committed, touched: map[uuid.UUID]bool{},
		checked: map[uuid.UUID]store.Horizon{uuid.Nil: head.Horizon},
	}
	err := readARs(db, tx, nil, r.put)
	return r, err
}

func readARs(db *store.Store, tx *store.Tx, ars []uuid.UUID, take func(record.Record)) error {
	for _, kind := range risk.Kinds {
		if err := db.EachGenuine(tx, kind, ars, take); err != nil {
			return err
		}
	}
	scores, err := tx.Newest(record.RiskScores, ars)
	for _, score := range scores {
		take(score)
	}
	return err
}

func (r *scoreInputs) put(saved record.Record) {
	if s, ok := saved.(*record.RiskScore); ok {
		r.scores[s.ARID] = s.Score
	}
	r.network.Put(saved)
	r.records++
}

// catchUp brings r to the end of the transaction's log. If it fails, it can be tried again.
func (r *scoreInputs) catchUp(db *store.Store, tx *store.LogTx) error {
	changes, err := r.changes(db, tx)
	if err != nil {
		return err
	}
	if err := r.reread(db, tx, changes.ARs); err != nil {
		return err
	}
	if r.base != tx.Start {
		r.base, r.touched = tx.Start, map[uuid.UUID]bool{}
	}
	// Their rows may include this transaction's own.
	for _, ar := range changes.ARs {
		r.touched[ar] = true
	}
	for _, saved := range changes.Saved {
		r.put(saved)
		r.touched[record.Owner(saved)] = true
	}
	r.tip = tx.Head.Mark()
	return nil
}

// reread replaces all that r has of some ARs.
func (r *scoreInputs) reread(db *store.Store, tx *store.LogTx, ars []uuid.UUID) error {
	if len(ars) == 0 {
		return nil
	}
	// Should this fail part way, the next catching up starts from base, and so reads these ARs again.
	r.tip = store.Mark{}
	for _, ar := range ars {
		r.network.Forget(ar)
		delete(r.scores, ar)
		r.touched[ar] = true
	}
	return readARs(db, tx.Tx, ars, r.put)
}

// changes returns what has happened since r was last brought up to date. If the log
// passes through neither of r's marks, r is first read afresh.
func (r *scoreInputs) changes(db *store.Store, tx *store.LogTx) (*store.Changes, error) {
	if r.network != nil {
		if changes, err := tx.Since(r.tip, scoredKinds); changes != nil || err != nil {
			return changes, err
		}
		if changes, err := tx.Since(r.base, scoredKinds); err != nil {
			return nil, err
		} else if changes != nil {
			changes.ARs = slices.AppendSeq(changes.ARs, maps.Keys(r.touched))
			return changes, nil
		}
	}
	fresh, err := readScoreInputs(db, tx.Tx, &tx.Head, tx.Start)
	if err != nil {
		return nil, err
	}
	*r = fresh
	return tx.Since(tx.Start, scoredKinds)
}

// checkRows refuses to score an AR whose rows have been edited behind the log's back.
func (r *scoreInputs) checkRows(tx *store.LogTx, ar uuid.UUID) error {
	err := tx.CheckRows(r.rowCheck(ar))
	if err == nil {
		r.checked[ar] = tx.Head.Horizon
	}
	return err
}

func (r *scoreInputs) rowCheck(ar uuid.UUID) store.RowCheck {
	return store.RowCheck{Kinds: risk.Kinds, AR: ar, Since: cmp.Or(r.checked[ar], r.checked[uuid.Nil])}
}

// prefetches returns what scoring an AR will read.
func (s *scoreCache) prefetches(tenant, ar uuid.UUID) []store.Prefetch {
	s.mu.Lock()
	defer s.mu.Unlock()
	return []store.Prefetch{store.PrefetchRecord(record.Firms, tenant), store.PrefetchRowCheck(s.rowCheck(ar))}
}
