package store

import (
	"fmt"
	"iter"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
)

// Entries streams the entries in scope from one seq up to, but not including, another.
func (t *Tx) Entries(from, to int64) evidence.Entries {
	return t.span("event, body, client", from, to)
}

// span reads a run of the log straight off its index. Left to choose, Postgres may
// sort a whole log on disk before it sends the first entry.
func (t *Tx) span(parts string, from, to int64) evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		if _, err := t.Exec(`SET LOCAL enable_sort = off`); err != nil {
			yield(evidence.Entry{}, fmt.Errorf("read entries: %w", err))
			return
		}
		t.entries(`SELECT `+parts+` FROM audit_events WHERE seq >= $1 AND seq < $2 ORDER BY seq`, from, to)(yield)
		_, _ = t.Exec(`SET LOCAL enable_sort = DEFAULT`) // If this fails, so does the commit.
	}
}

// Slice streams an AR's entries below size, and the prunes that may cover them,
// with no client parts.
func (t *Tx) Slice(ar uuid.UUID, size int64) evidence.Entries {
	return t.entries(`SELECT event, body, NULL::bytea FROM audit_events
		WHERE seq < $1 AND (ar_id = $2 OR subject_id = tenant_id AND action = $3) ORDER BY seq`,
		size, ar, evidence.ActionPrune)
}

func (t *Tx) entries(sql string, args ...any) evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		rows := t.Query(sql, args...)
		defer rows.Close()
		for rows.Next() {
			// FindRoute sees to it that bytea arrives in binary, so the driver's own buffers are the parts.
			raw := rows.RawValues()
			if !yield(evidence.Entry{Event: raw[0], Body: raw[1], Client: raw[2]}, nil) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(evidence.Entry{}, fmt.Errorf("read entries: %w", err))
		}
	}
}

// Hashes streams the hashes of the events from one seq up to another.
func (t *Tx) Hashes(from, to int64) iter.Seq2[evidence.Hash, error] {
	return func(yield func(evidence.Hash, error) bool) {
		const parts = "event, NULL::bytea, NULL::bytea"
		events := t.span(parts, from, to)
		// A few can be sorted at no risk, which saves two round trips. The limit makes this
		// another statement than the span's, so that neither is given the other's plan.
		if to-from <= 1000 {
			events = t.entries(`SELECT `+parts+` FROM audit_events WHERE seq >= $1 AND seq < $2
				ORDER BY seq LIMIT 1000`, from, to)
		}
		for entry, err := range events {
			if !yield(evidence.Sum(entry.Event), err) {
				return
			}
		}
	}
}

// OnlyAccessFrom reports whether every entry from the given seq on is an access event or a timestamp.
func (t *Tx) OnlyAccessFrom(seq int64) (only bool, err error) {
	// This avoids EXISTS, for which Postgres expects an early match and scans the
	// table. An idle sync has no match, so it would scan it all.
	err = t.QueryRow(`SELECT (SELECT seq FROM audit_events
		WHERE seq >= $1 AND subject_type <> $2 AND action <> $3 ORDER BY seq LIMIT 1) IS NULL`,
		seq, evidence.SubjectAccess, evidence.ActionTimestamp).Scan(&only)
	return only, err
}

// A LogFilter chooses entries. Its zero members choose all.
type LogFilter struct {
	From, To            time.Time
	Action, SubjectType string
	Subject, Actor, AR  uuid.UUID
}

// LogPage returns up to limit of the filter's entries below a seq, newest first,
// and how many it chooses in all.
func (t *Tx) LogPage(f LogFilter, below int64, limit int) (entries []evidence.Entry, total int64, err error) {
	var where conditions
	where.add(!f.From.IsZero(), "at >=", f.From)
	where.add(!f.To.IsZero(), "at <=", f.To)
	where.add(f.Action != "", "action =", f.Action)
	where.add(f.SubjectType != "", "subject_type =", f.SubjectType)
	where.add(f.Subject != uuid.Nil, "subject_id =", f.Subject)
	where.add(f.Actor != uuid.Nil, "actor_id =", f.Actor)
	where.add(f.AR != uuid.Nil, "ar_id =", f.AR)
	// The log and each AR's trail are numbered with no gaps, so neither need be counted.
	count := `count(*)`
	if f == (LogFilter{}) && t.Scope.AR == uuid.Nil {
		count = `coalesce(max(seq) + 1, 0)`
	} else if f == (LogFilter{AR: f.AR}) && f.AR != uuid.Nil {
		count = `coalesce(max(ar_seq) + 1, 0)`
	}
	if err := t.QueryRow(`SELECT `+count+` FROM audit_events`+where.sql(), where.args...).Scan(&total); err != nil {
		return nil, 0, fmt.Errorf("count entries: %w", err)
	}
	where.add(true, "seq <", below)
	rows := t.Query(fmt.Sprintf(`SELECT event, body, client FROM audit_events%s ORDER BY seq DESC LIMIT %d`,
		where.sql(), limit), where.args...)
	entries, err = pgx.CollectRows(rows, pgx.RowToStructByPos[evidence.Entry])
	return entries, total, err
}
