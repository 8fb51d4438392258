package replica

import (
	"context"
	"slices"

	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/tsa"
)

// Prove returns one entry with its proof, and the cosignatures and first timestamps that
// cover it. The client part, which says where a person was, is left out.
func (r *Replica) Prove(ctx context.Context, seq int64) (none evidence.Proof, err error) {
	state := r.State()
	log, key := r.logOf(state.Size()), state.Log.Keys.Current()
	entry, err := log.Entry(seq)
	if err != nil {
		return none, err
	}
	anchors, err := log.firstStamps(seq)
	if err != nil {
		return none, err
	}
	for _, c := range state.Cosigned {
		if seq < c.Size && c.Size <= log.Size {
			anchors = append(anchors, evidence.ProofAnchor{Checkpoint: c})
		}
	}
	prover, err := evidence.NewProver(log.Size, []int64{seq})
	if err != nil {
		return none, err
	}
	var paths []func() ([]tlog.Hash, error)
	for _, a := range anchors {
		paths = append(paths, prover.Under(a.Checkpoint.Size, seq))
	}
	for each, err := range storedEntries(ctx, r.reader, 0, log.Size) {
		if err != nil {
			return none, r.noteDamage(err)
		}
		prover.Append(evidence.Sum(each.Event))
	}
	proof := evidence.Proof{Entry: evidence.Entry{Event: entry.Event, Body: entry.Body}, Checkpoint: state.Checkpoint}
	if proof.Inclusion, err = prover.Inclusion(seq); err == nil {
		_, err = proof.Verify(key)
	}
	if err != nil {
		return none, r.noteDamage(damage("%v", err))
	}
	for i, path := range paths {
		anchors[i].Path, _ = path() // An anchor with no path does not hold the entry, and is not attached.
	}
	return anchored(proof, anchors, key), nil
}

// anchored attaches the anchors. If it can, it first moves the proof under a cosigned
// checkpoint, where any reader of a tlog-proof finds the witness's signature.
func anchored(proof evidence.Proof, anchors []evidence.ProofAnchor, key evidence.Key) evidence.Proof {
	for i, a := range anchors {
		moved := proof
		moved.Checkpoint, moved.Inclusion.Path = a.Checkpoint, a.Path
		if _, err := moved.Verify(key); err == nil && a.Token == nil {
			proof, anchors = moved, slices.Delete(anchors, i, i+1)
			break
		}
	}
	for _, a := range anchors {
		proof.Attach(a)
	}
	return proof
}

// firstStamps returns, for each of the first few authorities, its first true token that covers the entry.
func (l Log) firstStamps(seq int64) (anchors []evidence.ProofAnchor, err error) {
	seen := map[string]bool{}
	for c, err := range l.Entries(Filter{From: seq + 1, Actions: []string{evidence.ActionTimestamp}}) {
		if err != nil {
			return nil, err
		}
		stamp, err := evidence.ReadStamp(c.Body)
		if err != nil || seen[stamp.Authority] || stamp.Checkpoint.Size <= seq || stamp.Checkpoint.Size > c.Parsed.Seq {
			continue
		}
		if _, err := evidence.OpenToken(stamp.Token, stamp.Checkpoint.Digest()); err != nil {
			continue
		}
		seen[stamp.Authority] = true
		anchors = append(anchors, evidence.ProofAnchor{Checkpoint: stamp.Checkpoint, Token: stamp.Token})
		if len(anchors) == tsa.MaxAuthorities {
			break
		}
	}
	return anchors, nil
}
