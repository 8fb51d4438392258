package store

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/evidence"
)

// Prunable asks the verifier's own rules about the parts that are still held. It
// returns those that a prune in the log already covers, and those that one appended
// now would.
func (t *Tx) Prunable(now time.Time) (covered, due []evidence.Ruling, err error) {
	// The query reaches a day further than it need, and the verifier's rules then decide each entry exactly.
	old := now.AddDate(-evidence.PruneAfterYears, 0, 1)
	erasures, next := evidence.NewErasures(now), int64(0)
	var prunes []int64
	for entry, err := range t.span(`event, substr(body, 1, 1), substr(client, 1, 1)`, 0, evidence.MaxInteger) {
		if err != nil {
			return nil, nil, err
		}
		event, err := t.parse(entry)
		if err != nil {
			return nil, nil, err
		}
		if event.At.After(old) {
			entry = evidence.Entry{}
		}
		erasures.Observe(&event, entry.Parts()...)
		next = event.Seq + 1
		if event.Action == evidence.ActionPrune {
			prunes = append(prunes, event.Seq)
		}
	}
	erasures.Observe(&evidence.Event{
		Action: evidence.ActionPrune, Seq: next, At: now, SubjectType: evidence.SubjectLog, SubjectID: t.Scope.Tenant,
	})
	for ruling := range erasures.Rulings() {
		if ruling.CoveredBy == next {
			due = append(due, ruling)
		} else if slices.Contains(prunes, ruling.CoveredBy) {
			covered = append(covered, ruling)
		}
	}
	return covered, due, nil
}

// Prune deletes parts that [Tx.Prunable] gave, under the log.prune event at cover.
func (t *LogTx) Prune(cover int64, parts []evidence.Ruling) error {
	seqs := map[evidence.Part][]int64{}
	for _, part := range parts {
		seqs[part.Part] = append(seqs[part.Part], part.Seq)
	}
	if err := t.releaseFiles(seqs[evidence.BodyPart]); err != nil {
		return err
	}
	_, err := t.Exec(`SELECT prune_parts($1, $2, $3)`, cover, seqs[evidence.BodyPart], seqs[evidence.ClientPart])
	if err != nil {
		return fmt.Errorf("prune: %w", err)
	}
	return nil
}

// listsFiles chooses the entries whose bodies may list a file.
const listsFiles = `SELECT event, body, NULL::bytea FROM audit_events WHERE position('"sha256"' IN body) > 0 AND `

// ListedFiles returns the files that the bodies from a seq on list.
func (t *Tx) ListedFiles(from int64) (map[evidence.Hash]bool, error) {
	return t.filesIn(t.entries(listsFiles+`seq >= $1`, from))
}

func (t *Tx) filesIn(entries evidence.Entries) (map[evidence.Hash]bool, error) {
	files := map[evidence.Hash]bool{}
	for entry, err := range entries {
		if err != nil {
			return nil, err
		}
		event, err := t.parse(entry)
		if err != nil {
			return nil, err
		}
		checked, err := evidence.Inspect(event.Seq, entry)
		if err != nil {
			return nil, Tampered(t.Scope.Tenant, "one of its bodies is not the one that this server wrote")
		}
		for _, file := range checked.Attachments {
			files[file.SHA256] = true
		}
	}
	return files, nil
}

// releaseFiles flushes, and notes the files of bodies that are about to be deleted.
func (t *LogTx) releaseFiles(bodies []int64) error {
	if err := t.Flush(); err != nil {
		return err
	}
	files, err := t.filesIn(t.entries(listsFiles+`seq = ANY ($1)`, bodies))
	if err != nil {
		return err
	}
	var hashes [][]byte
	for hash := range files {
		hashes = append(hashes, hash[:])
	}
	_, err = t.Exec(`INSERT INTO released_files SELECT $1, unnest($2::bytea[]) ON CONFLICT DO NOTHING`,
		t.Scope.Tenant, hashes)
	return err
}
