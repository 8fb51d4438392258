package store

import (
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
)

// A waitingEntry is an access event that came while an import held the head. It commits with whatever it records,
// such as a new session, and enters the log with the next transaction that appends.
type waitingEntry struct {
	// After is the hash of the log's last entry at the time.
	After       evidence.Hash
	At          time.Time
	Action      string
	Author      Author
	Subject, AR uuid.UUID
	Data        []byte
}

// selectNextWaiting gives the number for the next waiting entry, which is 0 if none is waiting.
const selectNextWaiting = `(SELECT coalesce(max(number) + 1, 0) FROM waiting_entries)`

func waitingContext(tenant uuid.UUID, number int64) string {
	return fmt.Sprintf("waiting entry %d of %s", number, tenant)
}

var errNeedsHead = errors.New("the entry cannot wait for its place in the log")

// putAside stands in for appending while an import holds the head. A step-up cannot
// wait, since its token names its seq, and nor can anything that it authorises.
func (t *LogTx) putAside(d Draft) (err error) {
	if d.subject.kind != evidence.SubjectAccess || d.action == evidence.ActionStepUp || d.StepUp != nil {
		t.needsHead = true
		return errNeedsHead
	}
	w := waitingEntry{
		After: t.Head.Last, At: t.Now(), Action: d.action, Author: d.author, Subject: d.subject.id, AR: d.subject.ar,
	}
	w.Author.Name = "" // No event holds it.
	if d.data != nil {
		if w.Data, err = d.data(); err != nil {
			return fmt.Errorf("encode facts: %w", err)
		}
	}
	text, err := json.Marshal(w)
	if err != nil {
		return fmt.Errorf("encode a waiting entry: %w", err)
	}
	tenant, number := t.Scope.Tenant, t.Head.nextWaiting
	t.Head.nextWaiting++
	t.ExecOnFlush(`INSERT INTO waiting_entries VALUES ($1, $2, $3, $4)`,
		tenant, number, Null(t.Scope.AR), t.store.Keys.Seal(waitingContext(tenant, number), text))
	return nil
}

// appendWaiting moves the waiting entries into the log, oldest first.
func (t *LogTx) appendWaiting() error {
	ar := t.Scope.AR
	if err := t.Rescope(uuid.Nil); err != nil {
		return err
	}
	type row struct {
		Number int64
		Sealed []byte
	}
	rows, err := pgx.CollectRows(t.Query(`WITH gone AS (DELETE FROM waiting_entries RETURNING number, sealed)
		SELECT * FROM gone ORDER BY number`), pgx.RowToStructByPos[row])
	if err != nil {
		return fmt.Errorf("read the waiting entries: %w", err)
	}
	for _, row := range rows {
		if draft, due := t.openWaiting(row.Number, row.Sealed); due {
			if _, err := t.Append(draft); err != nil {
				return err
			}
		}
	}
	if err := t.Flush(); err != nil {
		return err
	}
	return t.Rescope(ar)
}

// openWaiting reports whether a row belongs at this place in the log. One that waited at
// another place has been logged already, and has come back from a backup or been put back.
func (t *LogTx) openWaiting(number int64, sealed []byte) (_ Draft, due bool) {
	var w waitingEntry
	text, err := t.store.Keys.Unseal(waitingContext(t.Scope.Tenant, number), sealed)
	if err != nil || json.Unmarshal(text, &w) != nil {
		slog.Error("dropped a waiting entry that this server did not write", "tenant", t.Scope.Tenant)
		return Draft{}, false
	}
	if w.After != t.Start.last {
		slog.Warn("dropped a waiting entry from another place in the log",
			"tenant", t.Scope.Tenant, "action", w.Action, "user", w.Author.ID, "at", w.At)
		return Draft{}, false
	}
	draft := Draft{At: w.At, action: w.Action, author: w.Author,
		subject: subject{kind: evidence.SubjectAccess, id: w.Subject, ar: w.AR}}
	if len(w.Data) > 0 {
		draft.data = func() ([]byte, error) { return w.Data, nil }
	}
	return draft, true
}
