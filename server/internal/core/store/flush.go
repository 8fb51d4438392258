package store

import (
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// pending is what a [LogTx] has yet to send, column by column, since COPY is not
// allowed under row-level security.
type pending struct {
	seqs                    []int64
	arSeqs                  []pgtype.Int8
	ars, actors, subjects   []pgtype.UUID
	times                   []time.Time
	actions, subjectTypes   []string
	events, bodies, clients [][]byte

	// records holds only the last version of each.
	records map[recordKey]pendingRecord
	kinds   map[*record.Kind]bool
	// after are the statements that follow them.
	after []*pgx.QueuedQuery
}

type pendingRecord struct {
	record record.Record
	text   []byte
	seq    int64
	// isNew means that it has no row yet.
	isNew bool
}

// UUID is like [Null], in the form that pgx sends fastest.
func UUID(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: id != uuid.Nil} }

func (p *pending) addEntry(e *evidence.Event, entry evidence.Entry) {
	p.seqs, p.arSeqs = append(p.seqs, e.Seq), append(p.arSeqs, pgtype.Int8{Int64: e.ARSeq, Valid: e.ARSeq != evidence.NoSeq})
	p.ars = append(p.ars, UUID(e.ARID))
	p.actors = append(p.actors, UUID(e.ActorUserID))
	p.subjects = append(p.subjects, UUID(e.SubjectID))
	p.times = append(p.times, e.At)
	p.actions = append(p.actions, e.Action)
	p.subjectTypes = append(p.subjectTypes, e.SubjectType)
	p.events = append(p.events, entry.Event)
	p.bodies = append(p.bodies, entry.Body)
	p.clients = append(p.clients, entry.Client)
}

func (p *pending) addRecord(r pendingRecord) {
	if p.records == nil {
		p.records, p.kinds = map[recordKey]pendingRecord{}, map[*record.Kind]bool{}
	}
	kind := record.KindOf(r.record)
	p.records[recordKey{kind, r.record.Base().ID}], p.kinds[kind] = r, true
}

func (p *pending) full() bool { return len(p.seqs) >= 2000 }

// fewRows is the most rows that are sent as plain values. More go as arrays,
// which Postgres plans afresh each time, so that is quicker only for many rows.
const fewRows = 4

// ExecOnFlush has an INSERT sent with the next flush. It must not read what that flush writes.
func (t *LogTx) ExecOnFlush(sql string, args ...any) {
	t.pending.after = append(t.pending.after, &pgx.QueuedQuery{SQL: sql, Arguments: args})
}

// Flush sends the pending records, their entries and the new head, in one round trip.
func (t *LogTx) Flush() error { return t.flushBefore() }

// flushBefore sends more statements in the same round trip.
func (t *LogTx) flushBefore(last ...*pgx.QueuedQuery) error {
	var batch pgx.Batch
	p, h := t.pending, &t.Head
	t.pending = pending{}
	if len(p.seqs) > 0 {
		for _, table := range recordTables {
			if p.kinds[table.kind] {
				p.queueRecords(&batch, table, h.Tenant, t.store.Keys)
			}
		}
		p.queueEntries(&batch, h.Tenant)
		batch.Queue(`UPDATE log_heads SET size = $1, last_hash = $2, last_at = $3, edge = $4, key = $5, mac = $6`,
			h.Tree.Size, h.Last[:], h.At, h.Tree.EdgeBytes(), h.Key.String(), h.MAC(t.store.Keys))
	}
	batch.QueuedQueries = append(batch.QueuedQueries, p.after...)
	if len(p.seqs) <= fewRows {
		batch.QueuedQueries = together(batch.QueuedQueries)
	}
	batch.QueuedQueries = append(batch.QueuedQueries, last...)
	if batch.Len() == 0 {
		return nil
	}
	err := t.tx.SendBatch(t.ctx, &batch).Close()
	if violates(err, "profiles_email") {
		return refusal.Field("email", "Another account at this firm has that email address.")
	} else if err != nil {
		return fmt.Errorf("append: %w", err)
	}
	return nil
}

func (p *pending) queueEntries(batch *pgx.Batch, tenant uuid.UUID) {
	const insert = `INSERT INTO audit_events
		(tenant_id, seq, ar_id, ar_seq, at, action, actor_id, subject_type, subject_id, event, body, client) `
	if len(p.seqs) == 0 {
		return
	} else if len(p.seqs) <= fewRows {
		values := []string{
			`VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
			`($1, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22, $23)`,
			`($1, $24, $25, $26, $27, $28, $29, $30, $31, $32, $33, $34)`,
			`($1, $35, $36, $37, $38, $39, $40, $41, $42, $43, $44, $45)`,
		}
		args := []any{UUID(tenant)}
		for i, seq := range p.seqs {
			args = append(args, seq, p.ars[i], p.arSeqs[i], p.times[i], p.actions[i], p.actors[i],
				p.subjectTypes[i], p.subjects[i], p.events[i], p.bodies[i], p.clients[i])
		}
		batch.Queue(insert+strings.Join(values[:len(p.seqs)], ", "), args...)
		return
	}
	batch.Queue(insert+`SELECT $1, *
		FROM unnest($2::bigint[], $3::uuid[], $4::bigint[], $5::timestamptz[], $6::text[], $7::uuid[], $8::text[], $9::uuid[],
			$10::bytea[], $11::bytea[], $12::bytea[])`,
		tenant, p.seqs, p.ars, p.arSeqs, p.times, p.actions, p.actors,
		p.subjectTypes, p.subjects, p.events, p.bodies, p.clients)
}

func (p *pending) queueRecords(batch *pgx.Batch, table recordTable, tenant uuid.UUID, ring *keys.Ring) {
	var (
		ids, ars []pgtype.UUID
		seqs     []int64
		times    []time.Time
		texts    []string
		macs     [][]byte
		replaces bool
	)
	for key, r := range p.records {
		if key.kind == table.kind {
			ids, ars = append(ids, UUID(key.id)), append(ars, UUID(record.Owner(r.record)))
			seqs, replaces = append(seqs, r.seq), replaces || !r.isNew
			times = append(times, r.record.Base().UpdatedAt.Time())
			texts = append(texts, string(r.text))
			macs = append(macs, RowMAC(ring, tenant, r.seq, r.text))
		}
	}
	const (
		arrays = `unnest($2::uuid[], $3::bigint[], $4::timestamptz[], $5::text[]::jsonb[], $6::uuid[], $7::bytea[])`
		oneRow = `(VALUES ($2::uuid, $3::bigint, $4::timestamptz, $5::jsonb, $6::uuid, $7::bytea))`
	)
	if len(ids) > fewRows {
		batch.Queue(table.upsert(arrays, replaces), tenant, ids, seqs, times, texts, ars, macs)
		return
	}
	for i, id := range ids {
		batch.Queue(table.upsert(oneRow, replaces), UUID(tenant), id, seqs[i], times[i], texts[i], ars[i], macs[i])
	}
}

// upsert returns the statement that saves the given rows, for the tenant in $1.
// Unless they may replace others it is a plain INSERT, which costs Postgres much less.
func (table recordTable) upsert(rows string, replaces bool) string {
	columns := "id, seq, updated_at, record, mac"
	if !table.shared {
		columns += ", ar_id"
	}
	sql := fmt.Sprintf(`INSERT INTO %s (tenant_id, %s) SELECT $1, %[2]s
		FROM %s AS new (id, seq, updated_at, record, ar_id, mac)`, table.name, columns, rows)
	if replaces && !table.appendOnly {
		sql += ` ON CONFLICT (tenant_id, id) DO UPDATE
			SET seq = excluded.seq, updated_at = excluded.updated_at, record = excluded.record, mac = excluded.mac`
		if !table.shared {
			sql += `, ar_id = excluded.ar_id`
		}
	}
	return sql
}
