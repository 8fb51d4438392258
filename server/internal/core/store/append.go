package store

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A LogTx is a transaction that holds its tenant's head, and so can append. It
// keeps what it writes in memory until it must send it; as a [record.Source] it
// sees those writes, but its own SQL does so only after [LogTx.Flush].
type LogTx struct {
	*Tx
	Head Head
	// Start is where the log ended before this transaction.
	Start Mark
	// Asked is when the transaction was asked for. A sign-in's or step-up's may since have waited long for the head.
	Asked time.Time

	claim claim
	// besideImport means that an import holds the head, and needsHead that an entry could not wait for it.
	besideImport, needsHead bool
	// fixedTime, if it is set, stands in for the clock.
	fixedTime time.Time

	store   *Store
	arSeqs  map[uuid.UUID]int64
	cache   recordCache
	pending pending
	// journal has the entries since released or, if that is zero, since Start. heldBytes is about what they take up.
	journal   []step
	released  Mark
	heldBytes int
	// checked are the ARs that [LogTx.CheckRows] has passed.
	checked map[uuid.UUID]bool
	// toFetch are the records to read with the head.
	toFetch []recordKey
}

func (s *Store) newLogTx(tx *Tx) *LogTx {
	return &LogTx{
		Tx: tx, Asked: s.Now(), store: s,
		arSeqs: map[uuid.UUID]int64{}, cache: newRecordCache(), checked: map[uuid.UUID]bool{},
	}
}

// appendWith runs fn within a transaction that its caller will commit.
func (s *Store) appendWith(tx *Tx, head Head, fn func(*LogTx) error) error {
	log := s.newLogTx(tx)
	log.Head, log.Start = head, head.Mark()
	if err := fn(log); err != nil {
		return err
	}
	return log.Flush()
}

// Rescope narrows the transaction to one AR or, for the zero UUID, widens it to the firm.
func (t *LogTx) Rescope(ar uuid.UUID) error {
	if ar == t.Scope.AR {
		return nil
	}
	if err := t.Flush(); err != nil {
		return err
	}
	t.Scope.AR, t.cache = ar, newRecordCache()
	_, err := t.Exec(`SELECT set_config('app.ar_id', $1, true)`, arSetting(ar))
	return err
}

// Now returns the time of the next entry: the clock's, but never before the last.
func (t *LogTx) Now() time.Time {
	if now := cmp.Or(t.fixedTime, t.store.Now()); now.After(t.Head.At) {
		return now.UTC().Truncate(time.Microsecond)
	}
	return t.Head.At
}

// Append adds the entry to the log, and saves its record if it has one.
func (t *LogTx) Append(d Draft) (seq int64, err error) {
	if t.Head.stoppedBy != nil {
		return evidence.NoSeq, t.passStop(d)
	} else if d.StepUp != nil && *d.StepUp == evidence.NoSeq {
		return 0, errUnloggedStepUp
	} else if t.besideImport {
		return evidence.NoSeq, t.putAside(d)
	}
	event := t.eventOf(d)
	if event.ARSeq, err = t.nextARSeq(event.ARID); err != nil {
		return 0, err
	}
	var recordText, body, client []byte
	if d.record != nil {
		recordText = record.Encode(d.record)
	}
	if body, err = d.body(recordText); errors.Is(err, evidence.ErrLineTooLong) {
		return 0, refusal.New(refusal.TooLarge,
			"The record would be over 1 MiB, which is the most that an entry of the log holds.")
	} else if err != nil {
		return 0, err
	}
	if d.author.IP != "" {
		if client, err = evidence.NewClient(d.author.IP, d.author.UserAgent); err != nil {
			return 0, fmt.Errorf("encode client part: %w", err)
		}
	}
	t.pending.addEntry(&event, t.Head.Append(&event, body, client))
	t.journal = append(t.journal, step{t.Head.Last, d.record})
	if d.record != nil {
		t.cache.put(d.record)
		t.pending.addRecord(pendingRecord{d.record, recordText, event.Seq, d.FreshID})
	}
	t.heldBytes += entryOverhead + len(body)
	if t.claim == toImport && t.heldBytes > maxHeldBytes {
		err = t.Release()
	} else if t.pending.full() {
		err = t.Flush()
	}
	return event.Seq, err
}

// An import holds about maxHeldBytes of entries at a time. entryOverhead is what one takes beside its body.
const (
	maxHeldBytes  = 2 << 20
	entryOverhead = 700
)

const selectNextARSeq = `SELECT coalesce(max(ar_seq) + 1, 0) FROM audit_events WHERE ar_id = $1`

func (t *LogTx) nextARSeq(ar uuid.UUID) (int64, error) {
	if ar == uuid.Nil {
		return evidence.NoSeq, nil
	}
	next, known := t.arSeqs[ar]
	if !known {
		if err := t.QueryRow(selectNextARSeq, ar).Scan(&next); err != nil {
			return 0, fmt.Errorf("read the AR's trail: %w", err)
		}
	}
	t.arSeqs[ar] = next + 1
	return next, nil
}
