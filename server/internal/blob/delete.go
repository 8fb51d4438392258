package blob

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// Delete removes a tenant's file, if it is there.
func (f Folder) Delete(_ context.Context, tenant uuid.UUID, hash evidence.Hash) error {
	if err := os.Remove(f.path(tenant, hash)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
