package store

import (
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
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

	store   *Store
	arSeqs  map[uuid.UUID]int64
	cache   recordCache
	pending pending
	journal []step
	// checked are the ARs that [LogTx.CheckRows] has passed.
	checked map[uuid.UUID]bool
	// toFetch are the records to read with the head.
	toFetch []recordKey
}

func (s *Store) newLogTx(tx *Tx) *LogTx {
	return &LogTx{Tx: tx, store: s, arSeqs: map[uuid.UUID]int64{}, cache: newRecordCache(), checked: map[uuid.UUID]bool{}}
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
	if now := t.store.Now(); now.After(t.Head.At) {
		return now.UTC().Truncate(time.Microsecond)
	}
	return t.Head.At
}

// An Author is who an entry is attributed to, and from where.
type Author struct {
	record.Actor
	SessionID     uuid.UUID
	IP, UserAgent string
}

// System is the author of what the server does of its own accord.
var System = Author{Actor: record.Actor{Role: record.System}}

// A Draft is an entry that has no place in the log yet.
type Draft struct {
	Action string
	Author Author
	// At is the time, if the caller has already taken it from [LogTx.Now].
	At time.Time
	// StepUp is the seq of the step-up that authorised it, if any did.
	StepUp *int64
	// Record is the subject after the event. With none, the subject is the
	// author's access or, for the system and the operator, the log.
	Record record.Record
	Facts  record.Facts

	// logFacts is the data of one of the log's own events, in place of Facts.
	logFacts *evidence.LogFacts
	// swept is the last event of the record that a sweep is about.
	swept *evidence.Event
}

// Append adds the entry to the log, and saves its record if it has one.
func (t *LogTx) Append(d Draft) (seq int64, err error) {
	event := t.eventOf(d)
	if event.ARSeq, err = t.nextARSeq(event.ARID); err != nil {
		return 0, err
	}
	var recordText, body, client []byte
	if d.Record != nil {
		recordText = record.Encode(d.Record)
	}
	if body, err = d.body(recordText); errors.Is(err, evidence.ErrLineTooLong) {
		return 0, refusal.New(refusal.TooLarge, "The record would be over 1 MiB, which is the most that an entry of the log holds.")
	} else if err != nil {
		return 0, err
	}
	if d.Author.IP != "" {
		if client, err = evidence.NewClient(d.Author.IP, d.Author.UserAgent); err != nil {
			return 0, fmt.Errorf("encode client part: %w", err)
		}
	}
	t.pending.addEntry(&event, t.Head.Append(&event, body, client))
	t.journal = append(t.journal, step{t.Head.Last, d.Record})
	if d.Record != nil {
		t.cache.put(d.Record)
		t.pending.addRecord(d.Record, recordText, event.Seq)
	}
	if t.pending.full() {
		err = t.Flush()
	}
	return event.Seq, err
}

func (t *LogTx) eventOf(d Draft) evidence.Event {
	e := evidence.Event{
		Action: d.Action, At: d.At, StepUpSeq: evidence.NoSeq,
		ActorRole: string(d.Author.Role), ActorUserID: d.Author.ID, SessionID: d.Author.SessionID,
	}
	if d.At.IsZero() {
		e.At = t.Now()
	}
	if d.StepUp != nil {
		e.StepUpSeq = *d.StepUp
	}
	switch {
	case d.logFacts != nil:
		e.SubjectType, e.SubjectID = evidence.SubjectLog, t.Scope.Tenant
	case d.swept != nil:
		e.SubjectType, e.SubjectID, e.ARID, e.Final = d.swept.SubjectType, d.swept.SubjectID, d.swept.ARID, true
	case d.Record != nil:
		kind := record.KindOf(d.Record)
		e.SubjectType, e.SubjectID, e.ARID, e.Final = kind.Name, d.Record.Base().ID, record.Owner(d.Record), kind.Final(d.Record)
	case d.Author.Role == record.System || d.Author.Role == record.Operator:
		e.SubjectType, e.SubjectID = evidence.SubjectLog, t.Scope.Tenant
	default:
		e.SubjectType, e.SubjectID, e.ARID = evidence.SubjectAccess, d.Author.ID, d.Author.ARID
	}
	return e
}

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

// body returns nil if there is nothing to say.
func (d Draft) body(recordText []byte) (body []byte, err error) {
	var data []byte
	if d.logFacts != nil {
		data, err = json.Marshal(d.logFacts)
	} else if d.Facts != (record.Facts{}) {
		data, err = json.Marshal(d.Facts)
	}
	if err != nil {
		return nil, fmt.Errorf("encode facts: %w", err)
	}
	if data == nil && recordText == nil {
		return nil, nil
	}
	return evidence.NewBody(data, recordText)
}
