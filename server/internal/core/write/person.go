package write

import (
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// EraseName erases the profile that holds a person's name, as the system.
func (w *Writer) EraseName(tx *store.LogTx, person uuid.UUID) error {
	req, system := Making(record.StandIn, record.StandInFor(person)), auth.SystemCaller(tx.Scope.Tenant)
	req.newID = person
	result, err := w.Apply(tx, system, req)
	if err == nil {
		_, err = w.conclude(tx, system, result)
	}
	return err
}
