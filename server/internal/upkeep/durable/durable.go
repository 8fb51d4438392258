// Package durable keeps a copy of each log outside the database, from which the
// database can be rebuilt. Under each tenant's id, the locked store has
//
//	entries/<generation>-<from>-<to>          the entry stream, less what must stay erasable
//	checkpoints/<generation>-<size>-<hash>    a signed checkpoint; hash is its last event's
//
// and the erasable store has
//
//	parts/<generation>-<from>-<to>            profile bodies and client parts, line for line
//	attachments/<hash>
//	erasing                                   present while an erasure has yet to be carried out
//
// A checkpoint is written after all that it covers, so the newest is always whole.
// The generation is the number that ends the origin: a log that has abandoned a
// checkpoint is copied afresh. The copy's progress is kept nowhere but in the copy,
// so restoring the database cannot set it back.
package durable

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/evidence"
)

// Config says where the copy is. The tags make each a flag.
type Config struct {
	Copy         string `placeholder:"PLACE" help:"The durable copy: a folder, or s3://BUCKET/PREFIX under Object Lock. By default, copy beside the key folder."`
	CopyErasable string `placeholder:"PLACE" help:"Where its erasable parts go: a folder, or a bucket with no versioning. By default, inside a copy that is a folder."`
}

// A Copy is the durable copy of every tenant on the server.
type Copy struct {
	writer           *write.Writer
	locked, erasable objects.Store
	// seen holds each tenant's newest checkpoint when last listed, so that the next listing can start from there.
	seen sync.Map // of tenant id to mark
}

// Open touches neither store, since the server must start while they are down.
// fallback is the folder to use if the configuration names no place.
func Open(writer *write.Writer, config Config, fallback string, s3 objects.S3) (*Copy, error) {
	locked, erasable := cmp.Or(config.Copy, fallback), config.CopyErasable
	if !objects.IsBucket(locked) {
		locked, erasable = filepath.Join(locked, "locked"), cmp.Or(erasable, filepath.Join(locked, "erasable"))
	} else if erasable == "" {
		return nil, errors.New("a copy under Object Lock needs --copy-erasable too, for the parts that must stay erasable")
	}
	c := &Copy{writer: writer}
	var err1, err2 error
	c.locked, err1 = objects.Open(locked, objects.Locked, s3)
	c.erasable, err2 = objects.Open(erasable, objects.Erasable, s3)
	return c, cmp.Or(err1, err2)
}

// Try tries both stores, as [objects.Try] does.
func (c *Copy) Try(ctx context.Context) error {
	return errors.Join(objects.Try(ctx, c.locked, objects.Locked), objects.Try(ctx, c.erasable, objects.Erasable))
}

// The folders, and the one file, under a tenant's id.
const (
	entriesDir     = "entries"
	checkpointsDir = "checkpoints"
	partsDir       = "parts"
	filesDir       = "attachments"
	erasingFile    = "erasing"
)

func under(tenant uuid.UUID, elements ...string) string {
	return path.Join(tenant.String(), path.Join(elements...))
}

// A mark names a checkpoint, and a span a run of entries. Both sort as text.
type (
	mark struct {
		generation int
		size       int64
		last       evidence.Hash
	}
	span struct {
		generation int
		from, to   int64
	}
)

// prefix sorts just before the name of every mark of this size.
func (m mark) prefix() string { return fmt.Sprintf("%04d-%016d", m.generation, m.size) }
func (m mark) String() string { return m.prefix() + "-" + m.last.String() }
func (s span) String() string { return fmt.Sprintf("%04d-%016d-%016d", s.generation, s.from, s.to) }

func parseMark(name string) (m mark, ok bool) {
	var last string
	if _, err := fmt.Sscanf(name, "%d-%d-%s", &m.generation, &m.size, &last); err != nil {
		return m, false
	}
	return m, m.last.UnmarshalText([]byte(last)) == nil && m.String() == name
}

func parseSpan(name string) (s span, ok bool) {
	_, err := fmt.Sscanf(name, "%d-%d-%d", &s.generation, &s.from, &s.to)
	return s, err == nil && s.String() == name
}

// newestFrom returns the zero mark if there is no checkpoint at or beyond the one given.
func (c *Copy) newestFrom(ctx context.Context, tenant uuid.UUID, from mark) (mark, error) {
	names, err := c.locked.List(ctx, under(tenant, checkpointsDir), from.prefix())
	for _, name := range slices.Backward(names) {
		if m, ok := parseMark(name); ok {
			return m, err
		}
	}
	return mark{}, err
}

func (c *Copy) newest(ctx context.Context, tenant uuid.UUID) (m mark, err error) {
	if seen, ok := c.seen.Load(tenant); ok {
		m, err = c.newestFrom(ctx, tenant, seen.(mark))
	}
	if err == nil && m.size == 0 {
		m, err = c.newestFrom(ctx, tenant, mark{})
	}
	c.seen.Store(tenant, m)
	return m, err
}

func (c *Copy) checkpoint(ctx context.Context, tenant uuid.UUID, m mark) (evidence.Checkpoint, error) {
	note, err := objects.Read(ctx, c.locked, under(tenant, checkpointsDir, m.String()), evidence.MaxCheckpoint+1)
	if err != nil {
		return evidence.Checkpoint{}, err
	}
	return evidence.ParseCheckpoint(note)
}

// Reached returns the copy's newest checkpoint, unless that is short of the head. It serves as
// [store.Store.Copied], which a write waits for, so it gives up after five seconds.
func (c *Copy) Reached(ctx context.Context, h *store.Head) (none evidence.Checkpoint, err error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	m, err := c.newestFrom(ctx, h.Tenant, mark{generation: evidence.Generation(h.Key.Name()), size: h.Tree.Size})
	if err != nil || m.size == 0 {
		return none, err
	}
	return c.checkpoint(ctx, h.Tenant, m)
}
