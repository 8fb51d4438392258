package keys

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/gofrs/flock"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/wholefile"
)

// Signed is the last checkpoint that this instance signed for a tenant, with the
// tree's edge, from which a later tree can be shown to extend it.
type Signed struct {
	Checkpoint evidence.Checkpoint `json:"checkpoint"`
	Tree       evidence.Tree       `json:"tree"`
}

func (r *Ring) signedPath(tenant uuid.UUID) string {
	return filepath.Join(r.signedDir, tenant.String())
}

// LastSigned returns the zero Signed if the instance has signed nothing for the tenant.
func (r *Ring) LastSigned(tenant uuid.UUID) (Signed, error) { return readSigned(r.signedPath(tenant)) }

// A cachedCheckpoint is a checkpoint, with the state of its file just before that was read.
type cachedCheckpoint struct {
	file       fs.FileInfo
	checkpoint evidence.Checkpoint
}

// LastCheckpoint is like [Ring.LastSigned], but reads the file again only if its size, time or identity has
// changed. That is enough for the check before each write. Signing must use LastSigned.
func (r *Ring) LastCheckpoint(tenant uuid.UUID) (evidence.Checkpoint, error) {
	file, statErr := os.Stat(r.signedPath(tenant))
	if kept, ok := r.cachedCheckpoints.Load(tenant); ok && statErr == nil {
		g := kept.(cachedCheckpoint)
		if os.SameFile(g.file, file) && g.file.ModTime().Equal(file.ModTime()) && g.file.Size() == file.Size() {
			return g.checkpoint, nil
		}
	}
	signed, err := r.LastSigned(tenant)
	if err == nil && statErr == nil {
		r.cachedCheckpoints.Store(tenant, cachedCheckpoint{file, signed.Checkpoint})
	}
	return signed.Checkpoint, err
}

// AllSigned returns the last checkpoint of each instance that has signed for the tenant.
func (r *Ring) AllSigned(tenant uuid.UUID) (checkpoints []evidence.Checkpoint, err error) {
	instances, err := os.ReadDir(filepath.Join(r.dir, signedDir))
	for _, instance := range instances {
		if !instance.IsDir() {
			continue
		}
		signed, err := readSigned(filepath.Join(r.dir, signedDir, instance.Name(), tenant.String()))
		if err != nil {
			return nil, err
		} else if signed.Tree.Size > 0 {
			checkpoints = append(checkpoints, signed.Checkpoint)
		}
	}
	return checkpoints, err
}

func readSigned(path string) (signed Signed, err error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return signed, nil
	} else if err != nil {
		return signed, err
	}
	if err := json.Unmarshal(text, &signed); err != nil || !signed.Checkpoint.Matches(signed.Tree) {
		return signed, fmt.Errorf("the last signed checkpoint, %s, is damaged", path)
	}
	return signed, nil
}

// Remember records a checkpoint. It must be called before anyone else sees that
// checkpoint, and under [Ring.LockSigning].
func (r *Ring) Remember(tenant uuid.UUID, signed Signed) error {
	text, err := json.Marshal(signed)
	if err != nil {
		return err
	}
	defer r.cachedCheckpoints.Delete(tenant)
	return wholefile.Write(r.signedPath(tenant), text, wholefile.Replace)
}

// LockSigning keeps every other goroutine and process of this instance from
// signing for the tenant, until unlock is called.
func (r *Ring) LockSigning(ctx context.Context, tenant uuid.UUID) (unlock func(), err error) {
	lock := flock.New(r.signedPath(tenant) + ".lock")
	if _, err := lock.TryLockContext(ctx, 2*time.Millisecond); err != nil {
		return nil, fmt.Errorf("lock the last signed checkpoint: %w", err)
	}
	return func() { _ = lock.Unlock() }, nil
}
