// Package blob keeps attachments in a folder, each tenant's apart, named by hash.
package blob

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Folder is the root of the attachments.
type Folder string

func (f Folder) path(tenant uuid.UUID, hash evidence.Hash) string {
	return filepath.Join(string(f), tenant.String(), hash.String())
}

// Put streams a file in, durably, and returns how a record lists it.
func (f Folder) Put(tenant uuid.UUID, name string, content io.Reader) (file evidence.Attachment, err error) {
	dir := filepath.Join(string(f), tenant.String())
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return file, err
	}
	temp, err := os.CreateTemp(dir, ".upload-*")
	if err != nil {
		return file, err
	}
	defer os.Remove(temp.Name())
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(temp, digest), io.LimitReader(content, record.MaxAttachmentSize+1))
	if err = errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return file, fmt.Errorf("store attachment: %w", err)
	}
	if size > record.MaxAttachmentSize {
		return file, refusal.New(refusal.TooLarge, "An attachment can be at most 50 MB.")
	}
	file = evidence.Attachment{Name: name, SHA256: evidence.Hash(digest.Sum(nil)), Size: size}
	if err := os.Rename(temp.Name(), f.path(tenant, file.SHA256)); err != nil {
		return file, err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return file, err
	}
	return file, errors.Join(folder.Sync(), folder.Close())
}

// Open returns a tenant's file.
func (f Folder) Open(tenant uuid.UUID, hash evidence.Hash) (io.ReadCloser, error) {
	file, err := os.Open(f.path(tenant, hash))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, refusal.New(refusal.NotFound, "The server does not have the attachment %s.", hash)
	}
	return file, err
}
