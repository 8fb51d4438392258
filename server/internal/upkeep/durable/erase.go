package durable

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/shared/evidence"
)

// finishErasing deletes from the erasable store what the log has erased. It goes by
// the copy's own verified entries, so nothing done to the database can steer it.
func (c *Copy) finishErasing(ctx context.Context, key evidence.Key) error {
	tenant := key.Tenant()
	if _, err := objects.Read(ctx, c.erasable, under(tenant, erasingFile), 1); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	log, err := c.Read(ctx, tenant)
	if err != nil {
		return err
	}
	found, err := log.Inventory(key, inventory.Options{Now: c.writer.Store.Now(), FindErased: true})
	if err != nil {
		return fmt.Errorf("an erasure cannot be carried out, because the copy does not verify: %w", err)
	}
	if err := errors.Join(log.eraseParts(found), c.eraseFiles(ctx, tenant, found.Files)); err != nil {
		return err
	}
	return c.erasable.Delete(ctx, under(tenant, erasingFile))
}

func (l *Log) eraseParts(found inventory.Inventory) error {
	names, err := l.copy.erasable.List(l.ctx, under(l.tenant, partsDir), "")
	for _, name := range names {
		run, ok := parseSpan(name)
		switch {
		case err != nil || !ok:
		case run.generation < l.end.generation:
			// No later erasure could reach the parts of an abandoned history.
			err = l.copy.erasable.Delete(l.ctx, under(l.tenant, partsDir, name))
		case run.hasAny(found.Erased[evidence.BodyPart]) || run.hasAny(found.Erased[evidence.ClientPart]):
			err = l.rewriteParts(run, found)
		}
	}
	return err
}

func (s span) hasAny(sorted []int64) bool {
	i, _ := slices.BinarySearch(sorted, s.from)
	return i < len(sorted) && sorted[i] < s.to
}

func (l *Log) rewriteParts(run span, found inventory.Inventory) error {
	name := under(l.tenant, partsDir, run.String())
	parts, err := readEntries(l.ctx, l.copy.erasable, name)
	if err != nil {
		return err
	}
	var content []byte
	for i, entry := range parts {
		if found.IsErased(evidence.BodyPart, run.from+int64(i)) {
			entry.Body = nil
		}
		if found.IsErased(evidence.ClientPart, run.from+int64(i)) {
			entry.Client = nil
		}
		content = entry.AppendLines(content)
	}
	return l.copy.erasable.Put(l.ctx, name, content)
}

func (c *Copy) eraseFiles(ctx context.Context, tenant uuid.UUID, keep []inventory.File) error {
	listed := map[string]bool{}
	for _, file := range keep {
		listed[file.SHA256.String()] = true
	}
	return c.deleteAllBut(ctx, under(tenant, filesDir), listed)
}

func (c *Copy) deleteAllBut(ctx context.Context, dir string, keep map[string]bool) error {
	names, err := c.erasable.List(ctx, dir, "")
	for _, name := range names {
		if err == nil && !keep[name] {
			err = c.erasable.Delete(ctx, dir+"/"+name)
		}
	}
	return err
}

// Forget deletes all that is erasable of a tenant that is being purged.
func (c *Copy) Forget(ctx context.Context, tenant uuid.UUID) error {
	return errors.Join(c.deleteAllBut(ctx, under(tenant, partsDir), nil), c.eraseFiles(ctx, tenant, nil))
}
