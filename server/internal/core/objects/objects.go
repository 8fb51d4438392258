// Package objects keeps named bytes outside the database: in a folder, or in an S3
// bucket. A store is either locked, and then keeps the first content of each name
// whatever is done afterwards, or erasable, and then keeps only the last.
package objects

import (
	"context"
	"io"
	"strings"
)

// A Store holds objects under slash-separated names.
type Store interface {
	// Ready returns an error unless the store is as locked or as erasable as it should be.
	Ready(ctx context.Context) error
	// Put makes an object appear whole, durably, or not at all.
	Put(ctx context.Context, name string, content []byte) error
	// Get returns [io/fs.ErrNotExist] if there is no such object.
	Get(ctx context.Context, name string) (io.ReadCloser, error)
	// List returns, in order, the last elements of the names directly under dir that sort after the one given.
	List(ctx context.Context, dir, after string) ([]string, error)
	// Delete succeeds if the object is already gone. A locked store refuses.
	Delete(ctx context.Context, name string) error
}

// Mode is whether a store's objects can be changed.
type Mode bool

// The two modes.
const (
	Erasable Mode = false
	Locked   Mode = true
)

// IsBucket reports whether the place is in S3.
func IsBucket(place string) bool { return strings.HasPrefix(place, "s3://") }

// Open returns the store at a place: a folder, or s3://BUCKET with an optional /PREFIX.
// It touches neither the disk nor the network.
func Open(place string, mode Mode, s3 S3) (Store, error) {
	if IsBucket(place) {
		return openBucket(strings.TrimPrefix(place, "s3://"), mode, s3)
	}
	return folder{place, mode}, nil
}

// Read returns an object's content, or as much of it as the limit allows.
func Read(ctx context.Context, s Store, name string, limit int64) ([]byte, error) {
	object, err := s.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	return io.ReadAll(io.LimitReader(object, limit))
}
