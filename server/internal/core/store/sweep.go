package store

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// UnchangedSince returns the records of a kind that have had no event after a time.
func (t *Tx) UnchangedSince(kind *record.Kind, since time.Time) iter.Seq2[record.Record, error] {
	const page = 1000
	return func(yield func(record.Record, error) bool) {
		for after := uuid.Nil; ; {
			records, err := t.records(kind, ` WHERE updated_at <= $1 AND id > $2 ORDER BY id LIMIT $3`, since, after, page)
			if err != nil {
				yield(nil, fmt.Errorf("read %s: %w", kind.Route, err))
			}
			if slices.ContainsFunc(records, func(r record.Record) bool { return !yield(r, nil) }) || len(records) < page {
				return
			}
			after = records[page-1].Base().ID
		}
	}
}

// A Reference is one record's naming of another.
type Reference struct {
	Kind     *record.Kind
	From, To uuid.UUID
}

// References returns the ways in which records of other kinds name the given ones.
func (t *Tx) References(kind *record.Kind, ids []uuid.UUID) (found []Reference, err error) {
	for _, table := range recordTables {
		for _, field := range table.kind.Fields() {
			if field.Ref != kind.Name && field.Ref != record.AnyKind || table.kind == kind {
				continue
			}
			ref := Reference{Kind: table.kind}
			// The path takes a lone id as a list of one.
			rows := t.Query(`SELECT id, (named #>> '{}')::uuid FROM `+table.name+
				`, jsonb_path_query(record, $1::text::jsonpath) named
				WHERE named #>> '{}' = ANY ($2::uuid[]::text[])`, "$."+field.Name+"[*]", ids)
			_, err := pgx.ForEachRow(rows, []any{&ref.From, &ref.To}, func() error { found = append(found, ref); return nil })
			if err != nil {
				return nil, fmt.Errorf("read %s: %w", table.kind.Route, err)
			}
		}
	}
	return found, nil
}

// Sweep deletes records, with their entries' parts, and appends a retention.sweep
// for each. It passes over any that the verifier's own rules would not let go, and
// returns how many went.
func (t *LogTx) Sweep(kind *record.Kind, ids []uuid.UUID) (swept int, err error) {
	if err := t.Flush(); err != nil {
		return 0, err
	}
	var covers, bodies []int64
	for _, id := range ids {
		last, parts, err := t.sweepable(kind, id)
		if err != nil {
			return 0, err
		} else if parts == nil {
			continue
		}
		seq, err := t.Append(sweepEntry(last))
		if err != nil {
			return 0, err
		}
		covers, bodies = append(covers, seq), append(bodies, parts...)
	}
	if err := t.releaseFiles(bodies); err != nil {
		return 0, err
	}
	t.cache = newRecordCache()
	if _, err := t.Exec(`SELECT sweep_records($1::text::regclass, $2)`, tableOf(kind).name, covers); err != nil {
		return 0, fmt.Errorf("sweep %s: %w", kind.Route, err)
	}
	return len(covers), nil
}

// sweepable returns a record's last event and the seqs of all its entries, or no
// seqs unless a sweep now would cover every one.
func (t *LogTx) sweepable(kind *record.Kind, id uuid.UUID) (last evidence.Event, seqs []int64, err error) {
	erasures := evidence.NewErasures(t.store.Now())
	const own = `SELECT event, NULL::bytea, NULL::bytea FROM audit_events
		WHERE subject_id = $1 AND subject_type = $2 ORDER BY seq`
	for entry, err := range t.entries(own, id, kind.Name) {
		if err != nil {
			return last, nil, err
		}
		if last, err = t.parse(entry); err != nil {
			return last, nil, err
		}
		erasures.Observe(&last, evidence.BodyPart)
	}
	erasures.Observe(&evidence.Event{
		Action: evidence.ActionSweep, Seq: t.Head.Tree.Size, At: t.Now(), SubjectType: kind.Name, SubjectID: id,
	})
	for ruling := range erasures.Rulings() {
		if ruling.CoveredBy == evidence.NoSeq {
			return last, nil, nil
		}
		seqs = append(seqs, ruling.Seq)
	}
	return last, seqs, nil
}

func (t *Tx) parse(entry evidence.Entry) (evidence.Event, error) {
	event, err := evidence.ParseEvent(entry.Event)
	if err != nil {
		return event, Tampered(t.Scope.Tenant, "one of its events cannot be read")
	}
	return event, nil
}
