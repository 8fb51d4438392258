package store

import (
	"fmt"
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
	// after are the statements that follow them.
	after []*pgx.QueuedQuery
}

type pendingRecord struct {
	record record.Record
	text   []byte
	seq    int64
}

func column(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: id != uuid.Nil} }

func (p *pending) addEntry(e *evidence.Event, entry evidence.Entry) {
	p.seqs, p.arSeqs = append(p.seqs, e.Seq), append(p.arSeqs, pgtype.Int8{Int64: e.ARSeq, Valid: e.ARSeq != evidence.NoSeq})
	p.ars = append(p.ars, column(e.ARID))
	p.actors = append(p.actors, column(e.ActorUserID))
	p.subjects = append(p.subjects, column(e.SubjectID))
	p.times = append(p.times, e.At)
	p.actions = append(p.actions, e.Action)
	p.subjectTypes = append(p.subjectTypes, e.SubjectType)
	p.events = append(p.events, entry.Event)
	p.bodies = append(p.bodies, entry.Body)
	p.clients = append(p.clients, entry.Client)
}

func (p *pending) addRecord(r record.Record, text []byte, seq int64) {
	if p.records == nil {
		p.records = map[recordKey]pendingRecord{}
	}
	p.records[recordKey{record.KindOf(r), r.Base().ID}] = pendingRecord{r, text, seq}
}

func (p *pending) full() bool { return len(p.seqs) >= 2000 }

// fewRows is the most rows that are sent as one statement each. More go as arrays in a single statement,
// which Postgres plans afresh each time, so that is quicker only for many rows.
const fewRows = 4

// ExecOnFlush has a statement sent with the next flush, after the records and entries.
func (t *LogTx) ExecOnFlush(sql string, args ...any) {
	t.pending.after = append(t.pending.after, &pgx.QueuedQuery{SQL: sql, Arguments: args})
}

// Flush sends the pending records, their entries and the new head, in one round trip.
func (t *LogTx) Flush() error {
	var batch pgx.Batch
	p, h := t.pending, &t.Head
	t.pending = pending{}
	if len(p.seqs) > 0 {
		for _, table := range recordTables {
			p.queueRecords(&batch, table, h.Tenant, t.store.Keys)
		}
		p.queueEntries(&batch, h.Tenant)
		batch.Queue(`UPDATE log_heads SET size = $1, last_hash = $2, last_at = $3, edge = $4, key = $5, mac = $6`,
			h.Tree.Size, h.Last[:], h.At, h.Tree.EdgeBytes(), h.Key.String(), h.MAC(t.store.Keys))
	}
	batch.QueuedQueries = append(batch.QueuedQueries, p.after...)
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
	if len(p.seqs) <= fewRows {
		for i, seq := range p.seqs {
			batch.Queue(insert+`VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
				column(tenant), seq, p.ars[i], p.arSeqs[i],
				p.times[i], p.actions[i], p.actors[i], p.subjectTypes[i],
				p.subjects[i], p.events[i], p.bodies[i], p.clients[i])
		}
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
	)
	for key, r := range p.records {
		if key.kind == table.kind {
			ids, ars = append(ids, column(key.id)), append(ars, column(record.Owner(r.record)))
			seqs = append(seqs, r.seq)
			times = append(times, r.record.Base().UpdatedAt.Time())
			texts = append(texts, string(r.text))
			macs = append(macs, RowMAC(ring, tenant, r.seq, r.text))
		}
	}
	if len(ids) > fewRows {
		batch.Queue(table.upsert(`unnest($2::uuid[], $3::bigint[], $4::timestamptz[], $5::text[]::jsonb[], $6::uuid[], $7::bytea[])`),
			tenant, ids, seqs, times, texts, ars, macs)
		return
	}
	for i, id := range ids {
		batch.Queue(table.upsert(`(VALUES ($2::uuid, $3::bigint, $4::timestamptz, $5::jsonb, $6::uuid, $7::bytea))`),
			column(tenant), id, seqs[i], times[i], texts[i], ars[i], macs[i])
	}
}

// upsert returns the statement that saves the given rows, for the tenant in $1.
func (table recordTable) upsert(rows string) string {
	columns := "id, seq, updated_at, record, mac"
	if !table.shared {
		columns += ", ar_id"
	}
	sql := fmt.Sprintf(`INSERT INTO %s (tenant_id, %s) SELECT $1, %[2]s
		FROM %s AS new (id, seq, updated_at, record, ar_id, mac)`, table.name, columns, rows)
	if !table.appendOnly {
		sql += ` ON CONFLICT (tenant_id, id) DO UPDATE
			SET seq = excluded.seq, updated_at = excluded.updated_at, record = excluded.record, mac = excluded.mac`
		if !table.shared {
			sql += `, ar_id = excluded.ar_id`
		}
	}
	return sql
}
