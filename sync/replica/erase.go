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
		// An earlier cover, which the owner may not have agreed to, is only an event here.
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

// newErasures returns the events, in a range just verified, that cover parts still held.
func (w *writer) newErasures(from, to int64) (seqs []int64, err error) {
	log, pruned := w.logOf(to), false
	for entry, err := range log.Entries(Filter{From: from, NewestFirst: true, Actions: []string{evidence.ActionErase, evidence.ActionSweep, evidence.ActionPrune}}) {
		if err != nil {
			return nil, err
		}
		// Each prune takes a pass over the whole log, and the newest covers all that the others do.
		if entry.Parsed.Action == evidence.ActionPrune {
			if pruned {
				continue
			}
			pruned = true
		}
		if _, parts, err := log.coveredBy(entry.Parsed.Seq); err != nil {
			return nil, err
		} else if len(parts) > 0 {
			seqs = append(seqs, entry.Parsed.Seq)
		}
	}
	slices.Reverse(seqs)
	return seqs, nil
}

// erasuresAtOnce is how many are applied in one transaction. A day's sweep may have thousands.
const erasuresAtOnce = 500

func (w *writer) erase(seqs []int64) error {
	for batch := range slices.Chunk(seqs, erasuresAtOnce) {
		state := w.saved
		state.Erasures = nil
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
		evidence.BodyPart:   {`UPDATE entries SET body = NULL WHERE seq = ?`, `DELETE FROM words WHERE rowid = ?`, `DELETE FROM listings WHERE seq = ?`},
	}
	for _, part := range parts {
		for _, statement := range statements[part.Part] {
			if _, err := tx.Exec(statement, part.Seq); err != nil {
				return err
			}
		}
	}
	_, err := tx.Exec(dropUnlistedFiles)
	return err
}
