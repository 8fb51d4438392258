package store

import (
	"fmt"
	"time"

	"example.com/counterfoil/shared/evidence"
)

// AppendStamp logs a stamp of the given tree, with the proof that the log has grown from that.
func (t *LogTx) AppendStamp(stamp evidence.Stamp, stamped evidence.Tree) (seq int64, err error) {
	if err := t.Flush(); err != nil {
		return 0, err
	}
	head := t.Head.Tree
	proof, grown, err := evidence.ProveExtension(stamped, stamped.Size, head.Size, t.Hashes(stamped.Size, head.Size))
	if err != nil {
		return 0, fmt.Errorf("prove the stamped checkpoint: %w", err)
	}
	if !stamp.Checkpoint.Matches(stamped) || grown.Root() != head.Root() {
		return 0, Tampered(t.Scope.Tenant, "its entries do not lead from the stamped checkpoint to its head")
	}
	stamp.Proof = proof
	return t.Append(logEntryWith(evidence.ActionTimestamp, System, stamp))
}

// StampedSince returns the size of the newest checkpoint that an authority
// has stamped in an entry dated after a time, or 0 if there is none.
func (t *Tx) StampedSince(authority string, since time.Time) (size int64, err error) {
	// The limit is more than a day's stamps, and keeps an authority that is down from costing a search of years.
	const newest = `SELECT event, body, NULL::bytea FROM (SELECT event, body, seq, at FROM audit_events
		WHERE subject_id = $1 AND action = $2 ORDER BY seq DESC LIMIT 200) newest WHERE at > $3 ORDER BY seq DESC`
	for entry, err := range t.entries(newest, t.Scope.Tenant, evidence.ActionTimestamp, since) {
		if err != nil {
			return 0, err
		}
		stamp, err := evidence.ReadStamp(entry.Body)
		if err == nil && stamp.Authority == authority {
			return stamp.Checkpoint.Size, nil
		}
	}
	return 0, nil
}

// RecordChangedFrom reports whether any entry from the given seq on is about a record.
func (t *Tx) RecordChangedFrom(seq int64) (changed bool, err error) {
	// As in [Tx.OnlyAccessFrom], EXISTS would scan the table.
	err = t.QueryRow(`SELECT (SELECT seq FROM audit_events
		WHERE seq >= $1 AND subject_type NOT IN ($2, $3) ORDER BY seq LIMIT 1) IS NOT NULL`,
		seq, evidence.SubjectAccess, evidence.SubjectLog).Scan(&changed)
	return changed, err
}
