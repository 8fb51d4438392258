package store_test

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// forge appends an entry that follows the chain, and returns the chain that ends with it.
func (f *fixture) forge() evidence.Chain {
	state := f.verify().State
	chain := evidence.Chain{Tenant: f.ID, Tree: state.Tree, Last: state.Last, At: state.Through}
	event := evidence.Event{
		Action: evidence.ActionHeartbeat, ActorRole: evidence.RoleSystem, At: state.Through,
		SubjectType: evidence.SubjectLog, SubjectID: f.ID, ARSeq: evidence.NoSeq, StepUpSeq: evidence.NoSeq,
	}
	entry := chain.Append(&event, nil, nil)
	f.Tamper(`INSERT INTO audit_events (tenant_id, seq, at, action, subject_type, subject_id, event)
		VALUES ($1, $2, $3, $4, 'log', $1, $5)`,
		f.ID, event.Seq, event.At, event.Action, entry.Event)
	return chain
}

// rollBack lets the log grow and be signed, and then restores it, true MAC and all.
func (f *fixture) rollBack() {
	f.Tamper(`CREATE TABLE backup AS SELECT * FROM log_heads`)
	f.newAR()
	f.verify()
	f.Tamper(`DELETE FROM audit_events WHERE seq >= (SELECT size FROM backup); DELETE
		FROM log_heads; INSERT INTO log_heads SELECT * FROM backup`)
}

func TestWhoeverHasOnlyTheDatabaseGetsNoSignatureAndNoAppend(t *testing.T) {
	t.Parallel()
	for name, tamper := range map[string]func(*fixture){
		"edited and rechained": func(f *fixture) { f.Rewrite(0, "Example", "Another", false) },
		"a forged entry":       func(f *fixture) { f.forge() },
		"a forged entry and head": func(f *fixture) {
			chain := f.forge()
			f.Tamper(`UPDATE log_heads SET size = $1, last_hash = $2, edge = $3`, chain.Tree.Size, chain.Last[:], chain.Tree.EdgeBytes())
		},
		"the last entry deleted": func(f *fixture) { f.Tamper(`DELETE FROM audit_events WHERE seq = (SELECT size - 1 FROM log_heads)`) },
		"every entry deleted":    func(f *fixture) { f.Tamper(`TRUNCATE audit_events`) },
		"the head deleted":       func(f *fixture) { f.Tamper(`DELETE FROM log_heads`) },
		"another firm's key": func(f *fixture) {
			f.Tamper(`UPDATE log_heads SET key = $1`, f.NewFirm("rival").Key.String())
		},
		"rolled back": (*fixture).rollBack,
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.verify()
			tamper(f)
			equal(t, "signing", refusal.Of(f.Notary.Sign(t.Context(), f.ID, nil)).Code, refusal.LogIntegrity)
			equal(t, "appending", refusal.Of(f.save(blank(record.ARs, uuid.Nil))).Code, refusal.LogIntegrity)
		})
	}
}

func TestAnEntryChangedBeforeItsFirstSignatureGetsNone(t *testing.T) {
	f := newFixture(t)
	signed := f.verify().Tree.Size
	f.newAR()
	f.newAR()
	f.Tamper(`UPDATE audit_events SET event = event || ' ' WHERE seq = $1`, signed)
	equal(t, "signing", refusal.Of(f.Notary.Sign(t.Context(), f.ID, nil)).Code, refusal.LogIntegrity)
}

func TestALogThatOnlyAStolenMACVouchesForGetsNoSignature(t *testing.T) {
	f := newFixture(t)
	f.verify()
	remembered, err := f.Store.Keys.LastSigned(f.ID)
	check(t, err)
	f.Rewrite(0, "Example", "Another", true)
	f.newAR()
	check(t, f.Store.Keys.Remember(f.ID, remembered))
	equal(t, "signing", refusal.Of(f.Notary.Sign(t.Context(), f.ID, nil)).Code, refusal.LogIntegrity)
}

func TestOnlyACommittedHeadIsSigned(t *testing.T) {
	f := newFixture(t)
	check(t, f.Store.Append(t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error {
		check(t, save(tx, blank(record.ARs, uuid.Nil)))
		check(t, tx.Flush())
		equal(t, "the size signed meanwhile", f.verify().Tree.Size, tx.Start.Size())
		return nil
	}))
}
