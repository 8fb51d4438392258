package recovery

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/upkeep/integrity"
	"example.com/counterfoil/shared/record"
)

// mendRows makes every row the record of its last entry. For the sake of foreign keys, a row
// is inserted before those that refer to it, and deleted after them.
func (r *restore) mendRows(records *integrity.Records) error {
	rows, err := records.Compare(r.writer.Store, r.Tx)
	if err != nil {
		return err
	}
	r.done.Rows = len(rows.Faults)
	wrong, surplus := map[*record.Kind][]integrity.RowFault{}, map[*record.Kind][]uuid.UUID{}
	for _, fault := range rows.Faults {
		if fault.Mendable {
			wrong[fault.Kind] = append(wrong[fault.Kind], fault)
		} else {
			surplus[fault.Kind] = append(surplus[fault.Kind], fault.ID)
		}
	}
	r.outdated.Users = append(r.outdated.Users, surplus[record.Users]...)
	if err := r.writer.Guard.Withdraw(r.Tx, r.outdated); err != nil {
		return err
	}
	// Forged profiles go first, since one may hold the email address of a real profile that is to be put back.
	if err := r.DropRows(record.Profiles, surplus[record.Profiles]); err != nil {
		return err
	}
	for _, kind := range store.Kinds() {
		if err := r.putRows(kind, wrong[kind]); err != nil {
			return fmt.Errorf("restore %s: %w", kind.Route, err)
		}
	}
	for _, kind := range slices.Backward(store.Kinds()) {
		if err := r.DropRows(kind, surplus[kind]); err != nil {
			return fmt.Errorf("remove %s that the log does not hold: %w", kind.Route, err)
		}
	}
	return nil
}

func (r *restore) putRows(kind *record.Kind, faults []integrity.RowFault) error {
	var edited []uuid.UUID
	var seqs []int64
	for _, fault := range faults {
		seqs = append(seqs, fault.Seq)
		if fault.How == integrity.Edited {
			edited = append(edited, fault.ID)
		}
	}
	err := r.ClearRows(kind, edited)
	for batch := range slices.Chunk(seqs, batchEntries) {
		if err == nil {
			err = r.PutRows(kind, batch)
		}
	}
	return err
}
