package blob

import (
	"context"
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
	"example.com/counterfoil/sync/wholefile"
)

// A Folder is the root of the attachments.
type Folder string

func (f Folder) path(tenant uuid.UUID, hash evidence.Hash) string {
	return filepath.Join(string(f), tenant.String(), hash.String())
}

// Put streams a file in, durably, and returns how a record lists it.
func (f Folder) Put(tenant uuid.UUID, name string, content io.Reader) (file evidence.Attachment, err error) {
	err = wholefile.Stream(filepath.Join(string(f), tenant.String()), wholefile.Replace, func(w io.Writer) (string, error) {
		digest := sha256.New()
		size, err := io.Copy(io.MultiWriter(w, digest), io.LimitReader(content, record.MaxAttachmentSize+1))
		if err != nil {
			return "", fmt.Errorf("store attachment: %w", err)
		} else if size > record.MaxAttachmentSize {
			return "", errTooLarge
		}
		file = evidence.Attachment{Name: name, SHA256: evidence.Hash(digest.Sum(nil)), Size: size}
		return file.SHA256.String(), nil
	})
	return file, err
}

// Open returns a tenant's file.
func (f Folder) Open(tenant uuid.UUID, hash evidence.Hash) (io.ReadCloser, error) {
	file, err := os.Open(f.path(tenant, hash))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing(hash)
	}
	return file, err
}

// Delete removes a tenant's file, if it is there.
func (f Folder) Delete(_ context.Context, tenant uuid.UUID, hash evidence.Hash) error {
	if err := os.Remove(f.path(tenant, hash)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
