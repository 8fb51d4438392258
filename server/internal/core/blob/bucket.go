package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A bucket holds the attachments in S3. An object's name is its hash, which is not
// known until it has all arrived, so an upload passes through memory.
type bucket struct{ objects objects.Store }

func objectName(tenant uuid.UUID, hash evidence.Hash) string {
	return tenant.String() + "/" + hash.String()
}

func (b bucket) Put(tenant uuid.UUID, name string, content io.Reader) (file evidence.Attachment, err error) {
	whole, err := io.ReadAll(io.LimitReader(content, record.MaxAttachmentSize+1))
	if err != nil {
		return file, fmt.Errorf("store attachment: %w", err)
	} else if len(whole) > record.MaxAttachmentSize {
		return file, errTooLarge
	}
	file = evidence.Attachment{Name: name, SHA256: evidence.Sum(whole), Size: int64(len(whole))}
	return file, b.objects.Put(context.Background(), objectName(tenant, file.SHA256), whole)
}

func (b bucket) Open(tenant uuid.UUID, hash evidence.Hash) (io.ReadCloser, error) {
	content, err := b.objects.Get(context.Background(), objectName(tenant, hash))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing(hash)
	}
	return content, err
}

func (b bucket) Delete(ctx context.Context, tenant uuid.UUID, hash evidence.Hash) error {
	// A bucket that keeps old versions would only seem to delete.
	if err := b.objects.Ready(ctx); err != nil {
		return err
	}
	return b.objects.Delete(ctx, objectName(tenant, hash))
}
