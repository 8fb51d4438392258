package harness

import (
	"bytes"
	"os"
	"path/filepath"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

// triggersOff is how a superuser gets past the log's triggers.
const triggersOff = "&session_replication_role=replica"

// Tamper runs SQL as the database's superuser, with no policy or trigger in its way.
func (s *Server) Tamper(sql string, args ...any) {
	s.t.Helper()
	Exec(s.t, s.SuperuserURL+triggersOff, sql, args...)
}

// Withhold deletes an entry's body, with no erasure to account for it.
func (f *Firm) Withhold(seq int64) {
	f.server.t.Helper()
	f.server.Tamper(`UPDATE audit_events SET body = NULL WHERE tenant_id = $1 AND seq = $2`, f.ID, seq)
}

// Rewrite does what a dishonest superuser would: it replaces text in an entry's
// body, and in the record's row if that entry is its last, and recomputes the chain
// and the head. withKeys adds what the key folder allows: a true MAC on the head,
// and a server that has forgotten what it last signed.
func (f *Firm) Rewrite(seq int64, old, replacement string, withKeys bool) {
	s, t := f.server, f.server.t
	t.Helper()
	unlock, err := s.Store.Keys.LockSigning(t.Context(), f.ID)
	check(t, err)
	defer unlock()

	log := f.Log()
	if seq >= int64(len(log)) || !bytes.Contains(log[seq].Body, []byte(old)) {
		t.Fatalf("the body of entry %d does not hold %q", seq, old)
	}
	log[seq].Body = bytes.ReplaceAll(log[seq].Body, []byte(old), []byte(replacement))
	log[seq].Parsed.BodyHash = evidence.Sum(log[seq].Body)
	head := store.Head{Chain: rechain(log), Key: f.Key}

	conn := Connect(t, s.SuperuserURL+triggersOff)
	exec := func(sql string, args ...any) {
		t.Helper()
		_, err := conn.Exec(t.Context(), sql, append([]any{f.ID}, args...)...)
		check(t, err)
	}
	for _, entry := range log[seq:] {
		exec(`UPDATE audit_events SET event = $3, body = $4 WHERE tenant_id = $1 AND seq = $2`,
			entry.Parsed.Seq, entry.Event, entry.Body)
	}
	for _, table := range TablesWith(t, conn, "updated_at") {
		exec(`UPDATE `+table+` SET record = $3::text::jsonb -> 'record' WHERE tenant_id = $1 AND seq = $2`,
			seq, string(log[seq].Body))
		if withKeys {
			body, _ := evidence.ParseBody(log[seq].Body)
			exec(`UPDATE `+table+` SET mac = $3 WHERE tenant_id = $1 AND seq = $2`,
				seq, store.RowMAC(s.Store.Keys, f.ID, seq, body.Record))
		}
	}
	exec(`UPDATE log_heads SET last_hash = $2, edge = $3 WHERE tenant_id = $1`, head.Last[:], head.Tree.EdgeBytes())
	if withKeys {
		exec(`UPDATE log_heads SET mac = $2 WHERE tenant_id = $1`, head.MAC(s.Store.Keys))
		check(t, os.RemoveAll(filepath.Join(s.Config.Keys, "signed", s.Config.Instance, f.ID.String())))
	}
	check(t, conn.Close(t.Context()))
}

// rechain writes each event's line again, to follow the one before.
func rechain(log []evidence.Checked) (chain evidence.Chain) {
	for i := range log {
		event := &log[i].Parsed
		event.PrevHash = chain.Last
		log[i].Event = event.Line()
		chain.Tenant, chain.Last, chain.At = event.TenantID, evidence.Sum(log[i].Event), event.At
		chain.Tree.Append(chain.Last)
	}
	return chain
}
