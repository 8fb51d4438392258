package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Mender is a transaction as the tables' owner, which can put a tenant's log and
// records back as the evidence says they were. It adds nothing of its own to the log.
type Mender struct {
	*Tx
	store *Store
	// unguarded are the tables whose triggers are off until the transaction ends.
	unguarded map[string]bool
}

// Mend runs fn with the tenant's head locked, and commits if it returns nil. It
// makes the tenant if there is none.
func (s *Store) Mend(ctx context.Context, ownerURL string, tenant uuid.UUID, slug string, fn func(*Mender) error) error {
	conn, err := connectOwner(ctx, ownerURL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	begin := fmt.Sprintf("BEGIN; SET LOCAL app.tenant_id = '%s'; SET LOCAL app.erasing = 'on'", tenant)
	return pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
		m := &Mender{Tx: &Tx{Scope: Firm(tenant), ctx: ctx, tx: tx}, store: s, unguarded: map[string]bool{}}
		if err := m.claim(slug); err != nil {
			return err
		}
		if err := fn(m); err != nil {
			return err
		}
		for table := range m.unguarded {
			if _, err := m.Exec(`ALTER TABLE ` + table + ` ENABLE TRIGGER USER`); err != nil {
				return err
			}
		}
		return nil
	})
}

func (m *Mender) claim(slug string) error {
	if !slugPattern.MatchString(slug) {
		return errBadSlug
	}
	var walled bool
	if err := m.QueryRow(`SELECT row_security_active('audit_events')`).Scan(&walled); err != nil {
		return err
	} else if !walled {
		return errors.New("--owner-url is a superuser's, which would reach every firm's rows: " +
			"connect as the role that owns the tables")
	}
	var known string
	err := m.QueryRow(`INSERT INTO tenants (tenant_id, slug) VALUES ($1, $2)
		ON CONFLICT (tenant_id) DO UPDATE SET slug = tenants.slug RETURNING slug`,
		m.Scope.Tenant, slug).Scan(&known)
	switch {
	case violates(err, "tenants_slug_key"):
		return refusal.Field("slug", "The slug %q is another firm's than the key's.", slug)
	case err != nil:
		return err
	case known != slug:
		return refusal.Field("slug", "The key is that of the firm with the slug %q.", known)
	}
	_, err = m.Exec(`SELECT FROM log_heads FOR UPDATE`)
	return err
}

// unguard turns off the table's triggers until the transaction ends.
// Meanwhile every tenant's writes to the table wait.
func (m *Mender) unguard(table string) error {
	if m.unguarded[table] {
		return nil
	}
	m.unguarded[table] = true
	_, err := m.Exec(`ALTER TABLE ` + table + ` DISABLE TRIGGER USER`)
	return err
}

// DropEntries removes the entries with the given seqs.
func (m *Mender) DropEntries(seqs []int64) error {
	if len(seqs) == 0 {
		return nil
	}
	if err := m.unguard("audit_events"); err != nil {
		return err
	}
	_, err := m.Exec(`DELETE FROM audit_events WHERE seq = ANY ($1)`, seqs)
	return err
}

// PutEntries stores entries whose places are free.
func (m *Mender) PutEntries(entries []evidence.Checked) error {
	var p pending
	for i := range entries {
		p.addEntry(&entries[i].Parsed, entries[i].Entry)
	}
	var batch pgx.Batch
	p.queueEntries(&batch, m.Scope.Tenant)
	return m.tx.SendBatch(m.ctx, &batch).Close()
}

// EraseParts deletes one part of each of the given entries.
func (m *Mender) EraseParts(part evidence.Part, seqs []int64) error {
	column := map[evidence.Part]string{evidence.BodyPart: "body", evidence.ClientPart: "client"}[part]
	_, err := m.Exec(`UPDATE audit_events SET `+column+` = NULL WHERE seq = ANY ($1)`, seqs)
	return err
}

// PutHead makes the head, and the tenant's status and gates, those of the verified log that is in place.
func (m *Mender) PutHead(log evidence.State) error {
	h := Head{
		Chain: evidence.Chain{Tenant: m.Scope.Tenant, Tree: log.Tree, Last: log.Last, At: log.Through},
		Key:   log.Keys.Current(),
	}
	// A restore must not bring a terminated tenant back, or open its gates.
	var err error
	if h.Status, h.Gates, err = m.LoggedTerms(); err != nil {
		return err
	}
	_, err = m.Exec(`UPDATE tenants
		SET status = $1, withheld = coalesce($2::text[], '{}'), jurisdictions = coalesce($3::text[], '{}')`,
		h.Status, h.Gates.Withheld, h.Gates.Jurisdictions)
	if err != nil {
		return err
	}
	_, err = m.Exec(`INSERT INTO log_heads VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (tenant_id) DO UPDATE SET size = $2, last_hash = $3, last_at = $4, edge = $5, key = $6, mac = $7`,
		h.Tenant, h.Tree.Size, h.Last[:], h.At, h.Tree.EdgeBytes(), h.Key.String(), h.MAC(m.store.Keys))
	return err
}

// PutRows makes rows of the records in the entries with the given seqs.
func (m *Mender) PutRows(kind *record.Kind, seqs []int64) error {
	var p pending
	for entry, err := range m.entries(`SELECT event, body, NULL::bytea FROM audit_events WHERE seq = ANY ($1)`, seqs) {
		if err != nil {
			return err
		}
		event, err1 := evidence.ParseEvent(entry.Event)
		body, err2 := evidence.ParseBody(entry.Body)
		r, err3 := kind.Decode(body.Record)
		if err := errors.Join(err1, err2, err3); err != nil {
			return fmt.Errorf("entry %d: %w", event.Seq, err)
		}
		p.addRecord(pendingRecord{record: r, text: body.Record, seq: event.Seq})
	}
	var batch pgx.Batch
	p.queueRecords(&batch, tableOf(kind), m.Scope.Tenant, m.store.Keys)
	return m.tx.SendBatch(m.ctx, &batch).Close()
}

// ClearRows makes way for [Mender.PutRows] where a row cannot be changed in place:
// in an append-only table, and where two profiles may have swapped addresses.
func (m *Mender) ClearRows(kind *record.Kind, ids []uuid.UUID) error {
	if !tableOf(kind).appendOnly && kind != record.Profiles {
		return nil
	}
	return m.DropRows(kind, ids)
}

// DropRows removes the rows with the given ids.
func (m *Mender) DropRows(kind *record.Kind, ids []uuid.UUID) error {
	if len(ids) == 0 {
		return nil
	}
	table := tableOf(kind)
	if table.appendOnly {
		if err := m.unguard(table.name); err != nil {
			return err
		}
	}
	_, err := m.Exec(`DELETE FROM `+table.name+` WHERE id = ANY ($1)`, ids)
	return err
}
