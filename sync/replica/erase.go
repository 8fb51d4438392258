package replica

import (
	"context"
	"database/sql"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// An Erasure is a lawful erasure that a replica on hold has not yet applied.
type Erasure struct {
	Event evidence.Event
	// Parts is how many bodies and client parts it would delete.
	Parts int
}

// Erasures lists those that await the owner's agreement.
func (r *Replica) Erasures() (erasures []Erasure, err error) {
	log := r.Log()
	for _, seq := range r.State().Erasures {
		event, parts, err := log.coveredBy(seq)
		if err != nil {
			return nil, err
		}
		erasures = append(erasures, Erasure{event, len(parts)})
	}
	return erasures, nil
}

// ApplyErasures deletes what the given pending erasures cover. It cannot be undone.
func (r *Replica) ApplyErasures(ctx context.Context, seqs ...int64) error {
	return r.write(ctx, func(w *writer) error { return w.erase(seqs) })
}

// coveredBy asks the verifier's own rules which of the parts still held an event covers.
func (l Log) coveredBy(seq int64) (cover evidence.Event, parts []evidence.Ruling, err error) {
	entry, err := l.Entry(seq)
	if err != nil {
		return cover, nil, err
	}
	cover = entry.Parsed
	related := Filter{Below: seq}
	switch cover.Action {
	case evidence.ActionErase:
		related.Person = cover.SubjectID
	case evidence.ActionSweep:
		related.SubjectType, related.Subject = cover.SubjectType, cover.SubjectID
	}
	erasures := evidence.NewErasures(l.replica.Now())
	for earlier, err := range l.Entries(related) {
		if err != nil {
			return cover, nil, err
		}
		// Earlier erasures are observed as plain events, so that only this one's parts are
		// returned. The owner may not have agreed to the others.
		earlier.Parsed.Action = ""
		erasures.Observe(&earlier.Parsed, earlier.Parts()...)
	}
	erasures.Observe(&cover)
	for ruling := range erasures.Rulings() {
		if ruling.CoveredBy == seq {
			parts = append(parts, ruling)
		}
	}
	return cover, parts, nil
}

// covers are the events, among those that a sync brings, that may cover earlier parts.
type covers struct {
	seqs []int64
	// Each prune takes a pass over the whole log, and the newest covers all that the others do.
	prune []int64
}

func (c *covers) note(entry *evidence.Checked) error {
	switch entry.Parsed.Action {
	case evidence.ActionErase, evidence.ActionSweep:
		c.seqs = append(c.seqs, entry.Parsed.Seq)
	case evidence.ActionPrune:
		c.prune = []int64{entry.Parsed.Seq}
	}
	return nil
}

// stillCovering returns, in order, those that cover parts still held.
func (l Log) stillCovering(c covers) (seqs []int64, err error) {
	for _, seq := range slices.Sorted(slices.Values(slices.Concat(c.seqs, c.prune))) {
		if _, parts, err := l.coveredBy(seq); err != nil {
			return nil, err
		} else if len(parts) > 0 {
			seqs = append(seqs, seq)
		}
	}
	return seqs, nil
}

// erasuresAtOnce is how many are applied in one transaction. A day's sweep may have thousands.
const erasuresAtOnce = 500

func (w *writer) erase(seqs []int64) error {
	for batch := range slices.Chunk(seqs, erasuresAtOnce) {
		state := w.saved
		state.Erasures, state.Revision = nil, state.Revision+1
		var parts []evidence.Ruling
		for _, pending := range w.saved.Erasures {
			if !slices.Contains(batch, pending) {
				state.Erasures = append(state.Erasures, pending)
				continue
			}
			_, covered, err := w.logOf(state.Size()).coveredBy(pending)
			if err != nil {
				return err
			}
			parts = append(parts, covered...)
		}
		if err := w.commit(state, func(tx *sql.Tx) error { return deleteParts(tx, parts) }); err != nil {
			return err
		}
	}
	return nil
}

func deleteParts(tx *sql.Tx, parts []evidence.Ruling) error {
	statements := map[evidence.Part][]string{
		evidence.ClientPart: {`UPDATE entries SET client = NULL WHERE seq = ?`},
		evidence.BodyPart:   {`UPDATE entries SET body = NULL WHERE seq = ?`, `DELETE FROM listings WHERE seq = ?`},
	}
	var bodies []int64
	for _, part := range parts {
		if part.Part == evidence.BodyPart {
			bodies = append(bodies, part.Seq)
		}
		for _, statement := range statements[part.Part] {
			if _, err := tx.Exec(statement, part.Seq); err != nil {
				return err
			}
		}
	}
	if _, err := tx.Exec(dropUnlistedFiles); err != nil {
		return err
	}
	return reindex(tx, bodies)
}
