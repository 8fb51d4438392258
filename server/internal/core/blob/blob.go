// Package blob keeps attachments in a folder or in S3, each tenant's apart, named by hash.
package blob

import (
	"context"
	"fmt"
	"io"
	"io/fs"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Store holds every tenant's attachments.
type Store interface {
	// Put streams a file in, durably, and returns how a record lists it.
	Put(tenant uuid.UUID, name string, content io.Reader) (evidence.Attachment, error)
	// Open returns a refusal that is also [fs.ErrNotExist] if there is no such file.
	Open(tenant uuid.UUID, hash evidence.Hash) (io.ReadCloser, error)
	Delete(ctx context.Context, tenant uuid.UUID, hash evidence.Hash) error
}

// Open returns the store at a place: a folder, or s3://BUCKET/PREFIX.
func Open(place string, s3 objects.S3) (Store, error) {
	if !objects.IsBucket(place) {
		return Folder(place), nil
	}
	store, err := objects.Open(place, objects.Erasable, s3)
	return bucket{store}, err
}

// Opener returns a function that opens one tenant's files.
func Opener(s Store, tenant uuid.UUID) func(evidence.Attachment) (io.ReadCloser, error) {
	return func(file evidence.Attachment) (io.ReadCloser, error) { return s.Open(tenant, file.SHA256) }
}

var errTooLarge = refusal.New(refusal.TooLarge, "An attachment can be at most 50 MB.")

func missing(hash evidence.Hash) error {
	return fmt.Errorf("%w (%w)", refusal.New(refusal.NotFound, "The server does not have the attachment %s.", hash),
		fs.ErrNotExist)
}
