package store

import (
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Revoke logs the revocation of one of the log's keys, from an entry on. If that key is in force, it is changed first.
func (t *LogTx) Revoke(key evidence.Key, from int64, reason string) (none evidence.Revocation, err error) {
	if err := checkReason(reason); err != nil {
		return none, err
	}
	if key == t.Head.Key {
		if _, err := t.Rotate(evidence.ActionRotateKey, System, key.Name(), evidence.LogFacts{Reason: reason}); err != nil {
			return none, err
		}
	}
	next, err := t.eraAfter(key)
	if err != nil {
		return none, err
	}
	if from < 0 || from > next.After {
		return none, refusal.Field("from", "This key signed only the entries before entry %s, "+
			"so revoke it from that or an earlier one.", evidence.Number(next.After))
	}
	revoked, err := t.store.Keys.Signer(key)
	if err != nil {
		return none, err
	}
	successor, err := t.store.Keys.Signer(next.Key)
	if err != nil {
		return none, err
	}
	r, err := evidence.Revocation{Key: key, From: from, Successor: next.Key}.Sign(revoked, successor)
	if err != nil {
		return none, err
	}
	_, err = t.Append(logEntryWith(evidence.ActionRevokeKey, System, evidence.KeyRevoked{Revocation: r, Reason: reason}))
	return r, err
}

// eraAfter returns the key to which a retired one handed over.
func (t *LogTx) eraAfter(key evidence.Key) (none evidence.Era, err error) {
	if err := t.Flush(); err != nil {
		return none, err
	}
	const changes = `SELECT event, body, NULL::bytea FROM audit_events
		WHERE subject_id = $1 AND action IN ($2, $3) ORDER BY seq`
	for entry, err := range t.entries(changes, t.Scope.Tenant, evidence.ActionRotateKey, evidence.ActionLoss) {
		if err != nil {
			return none, err
		}
		event, err := t.parse(entry)
		if err != nil {
			return none, err
		}
		if next, ok := key.Endorses(&evidence.Checked{Entry: entry, Parsed: event}); ok {
			return evidence.Era{After: event.Seq, Key: next}, nil
		}
	}
	return none, refusal.Field("key", "The key %s has never signed this firm's log.", key.Fingerprint())
}
