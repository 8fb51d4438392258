package durable

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/shared/evidence"
)

// ErrEmpty is returned for a tenant of which the copy has nothing.
var ErrEmpty = errors.New("the durable copy holds no checkpoint of this firm")

// A Log is one tenant's copy as far as its newest checkpoint. It reads as a pack
// does, and like a pack it is not evidence until it is verified.
type Log struct {
	copy       *Copy
	ctx        context.Context
	tenant     uuid.UUID
	end        mark
	checkpoint evidence.Checkpoint
}

// Read returns a tenant's copy.
func (c *Copy) Read(ctx context.Context, tenant uuid.UUID) (*Log, error) {
	end, err := c.newest(ctx, tenant)
	if err != nil {
		return nil, err
	} else if end.size == 0 {
		return nil, ErrEmpty
	}
	checkpoint, err := c.checkpoint(ctx, tenant, end)
	return &Log{c, ctx, tenant, end, checkpoint}, err
}

// Checkpoint returns the newest checkpoint.
func (l *Log) Checkpoint() (evidence.Checkpoint, error) { return l.checkpoint, nil }

// Attachment opens a file, or returns [fs.ErrNotExist].
func (l *Log) Attachment(file evidence.Attachment) (io.ReadCloser, error) {
	return l.copy.erasable.Get(l.ctx, under(l.tenant, filesDir, file.SHA256.String()))
}

// Inventory verifies the log under a key, accepting whatever losses it admits.
func (l *Log) Inventory(key evidence.Key, o inventory.Options) (inventory.Inventory, error) {
	verifier, err := evidence.NewVerifier(evidence.Trust(key), l.checkpoint, evidence.Options{Now: o.Now, AnyLoss: true})
	if err != nil {
		return inventory.Inventory{}, err
	}
	return inventory.Take(verifier, l.Entries(), o)
}

// Entries joins the two stores' halves of each entry. Spans may overlap, after a
// shipment that was cut short. At a gap it stops, and the verifier names the place.
func (l *Log) Entries() evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		names, err := l.copy.locked.List(l.ctx, under(l.tenant, entriesDir), "")
		var next int64
		for _, name := range names {
			run, ok := parseSpan(name)
			if !ok || run.generation != l.end.generation || run.from > next || run.to <= next || next >= l.end.size {
				continue
			}
			var entries []evidence.Entry
			if entries, err = l.segment(name); err != nil {
				break
			}
			for ; next < min(run.from+int64(len(entries)), l.end.size); next++ {
				if !yield(entries[next-run.from], nil) {
					return
				}
			}
		}
		if err != nil {
			yield(evidence.Entry{}, err)
		}
	}
}

func (l *Log) segment(name string) ([]evidence.Entry, error) {
	entries, err := readEntries(l.ctx, l.copy.locked, under(l.tenant, entriesDir, name))
	if err != nil {
		return nil, err
	}
	parts, err := readEntries(l.ctx, l.copy.erasable, under(l.tenant, partsDir, name))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for i := range min(len(entries), len(parts)) {
		entries[i].Client = parts[i].Client
		if parts[i].Body != nil {
			entries[i].Body = parts[i].Body
		}
	}
	return entries, nil
}

func readEntries(ctx context.Context, from objects.Store, name string) (entries []evidence.Entry, err error) {
	content, err := objects.Read(ctx, from, name, 2*segmentBytes)
	if err != nil {
		return nil, err
	}
	for entry, err := range evidence.ReadStream(bytes.NewReader(content)) {
		if err != nil {
			break // What follows is missing, which the verifier will say.
		}
		entries = append(entries, entry.Clone())
	}
	return entries, nil
}
