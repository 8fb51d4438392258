package store

import (
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
)

// Cosigned returns each witness's newest cosigned checkpoint, if it is of at most size entries.
func (t *Tx) Cosigned(size int64) ([]evidence.Checkpoint, error) {
	rows := t.Query(`SELECT note FROM cosignatures WHERE size <= $1 ORDER BY size DESC, witness LIMIT $2`,
		size, evidence.MaxWitnesses)
	notes, err := pgx.CollectRows(rows, pgx.RowTo[[]byte])
	if err != nil {
		return nil, fmt.Errorf("read cosignatures: %w", err)
	}
	var cosigned []evidence.Checkpoint
	for _, note := range notes {
		// A damaged cosignature is skipped, so that it cannot stop a sync. The witness's next one replaces it.
		if c, err := evidence.ParseCheckpoint(note); err == nil {
			cosigned = append(cosigned, c)
		}
	}
	return cosigned, nil
}

// CosignedBy returns a witness's newest cosigned checkpoint and its tree, or zero
// values if there is none that is whole.
func (t *Tx) CosignedBy(witness evidence.WitnessKey) (evidence.Checkpoint, evidence.Tree, error) {
	var note, edge []byte
	err := t.QueryRow(`SELECT note, edge FROM cosignatures WHERE witness = $1`, witness.String()).Scan(&note, &edge)
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return evidence.Checkpoint{}, evidence.Tree{}, fmt.Errorf("read cosignature: %w", err)
	}
	if c, err := evidence.ParseCheckpoint(note); err == nil {
		if tree, err := evidence.ParseTree(c.Size, edge); err == nil && c.Matches(tree) {
			return c, tree, nil
		}
	}
	return evidence.Checkpoint{}, evidence.Tree{}, nil
}

// SaveCosigned makes c, which is of the given tree, the witness's newest.
func (t *Tx) SaveCosigned(witness evidence.WitnessKey, c evidence.Checkpoint, tree evidence.Tree) error {
	_, err := t.Exec(`INSERT INTO cosignatures VALUES ($1, $2, NULL, $3, $4, $5)
		ON CONFLICT (tenant_id, witness) DO UPDATE SET size = $3, edge = $4, note = $5`,
		t.Scope.Tenant, witness.String(), c.Size, tree.EdgeBytes(), c.Note)
	return err
}
