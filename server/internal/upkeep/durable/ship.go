package durable

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

var shipped = metrics.Counter("durable_entries_total", "Entries written to the durable copy.")

// segmentBytes is about the most that one object of entries holds.
const segmentBytes = 8 << 20

// Ship brings the tenant's copy up to its head, and carries out there any erasure
// that the log has made. It is safe to repeat, and to run on several servers.
func (c *Copy) Ship(ctx context.Context, tenant uuid.UUID) error {
	var ahead mark
	err := c.writer.Notary.Sign(ctx, tenant, func(signed notary.Signed) error {
		// Only one shipment runs for a tenant at a time. Otherwise a slow one could
		// put back a part that a later one had erased.
		_, err := signed.Exec(`SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, "durable copy "+tenant.String())
		if err != nil {
			return err
		}
		from, err := c.newest(ctx, tenant)
		if err != nil {
			return err
		}
		s := &shipment{Copy: c, Signed: signed, ctx: ctx, tenant: tenant, end: from}
		if generation := evidence.Generation(signed.Key.Name()); generation > from.generation {
			s.end, s.erases = mark{generation: generation}, from.size > 0
		} else if generation < from.generation || from.size > signed.Checkpoint.Size {
			ahead = from
			return nil
		}
		if s.end.size < signed.Checkpoint.Size {
			if err := s.send(); err != nil {
				return err
			}
		}
		return c.finishErasing(ctx, signed.Key)
	})
	c.writer.Store.RecheckIfTampered(ctx, tenant, err)
	if ahead.size > 0 {
		err = c.confront(ctx, tenant, ahead)
	}
	if err != nil {
		return fmt.Errorf("write the durable copy: %w", err)
	}
	return nil
}

// confront deals with a copy that is ahead of what was signed. Either another server has shipped
// since, or the database has gone back in time and took writes while the copy could not be asked.
func (c *Copy) confront(ctx context.Context, tenant uuid.UUID, m mark) error {
	checkpoint, err := c.checkpoint(ctx, tenant, m)
	if err == nil {
		_, err = c.writer.Store.Confront(ctx, tenant, checkpoint, "the durable copy")
	}
	return err
}

// A shipment takes the copy from end to a signed checkpoint.
type shipment struct {
	*Copy
	notary.Signed
	ctx    context.Context
	tenant uuid.UUID
	end    mark

	files  map[evidence.Hash]inventory.File
	erases bool
}

func (s *shipment) send() error {
	if err := errors.Join(s.locked.Ready(s.ctx), s.erasable.Ready(s.ctx)); err != nil {
		return err
	}
	last, err := s.inspect()
	if err != nil {
		return err
	}
	for _, file := range s.files {
		if err := s.sendFile(file); err != nil {
			return err
		}
	}
	if err := s.sendEntries(); err != nil {
		return err
	}
	if s.erases {
		if err := s.erasable.Put(s.ctx, under(s.tenant, erasingFile), []byte("\n")); err != nil {
			return err
		}
	}
	return s.locked.Put(s.ctx,
		under(s.tenant, checkpointsDir, mark{s.end.generation, s.Checkpoint.Size, last}.String()), s.Checkpoint.Note)
}

// inspect checks that the entries to be shipped lead from the copy's last event to the head, and returns the last
// one's hash. It runs before anything is written, since what is locked by mistake stays for ten years.
func (s *shipment) inspect() (last evidence.Hash, err error) {
	head, err := s.writer.Store.Head(s.Tx)
	if err != nil {
		return last, err
	}
	broken := func() error {
		return store.Tampered(s.tenant, "its entries do not lead from the durable copy to its head")
	}
	seq, last := s.end.size, s.end.last
	s.files = map[evidence.Hash]inventory.File{}
	for entry, err := range s.Entries(seq, s.Checkpoint.Size) {
		if err != nil {
			return last, err
		}
		c, err := evidence.Inspect(seq, entry)
		if err != nil || c.Parsed.PrevHash != last {
			return last, broken()
		}
		for _, file := range c.Attachments {
			s.files[file.SHA256] = inventory.File{Attachment: file, By: c.Parsed}
		}
		s.erases = s.erases || slices.Contains(erasingActions, c.Parsed.Action)
		seq, last = seq+1, c.Hash
	}
	if last != head.Last {
		return last, broken()
	}
	return last, nil
}

var erasingActions = []string{evidence.ActionErase, evidence.ActionSweep, evidence.ActionPrune}

// sendFile passes over a file that is missing or changed. The integrity check
// names it, and the entries should not wait for it.
func (s *shipment) sendFile(file inventory.File) error {
	name := under(s.tenant, filesDir, file.SHA256.String())
	if held, err := s.erasable.Get(s.ctx, name); err == nil {
		return held.Close()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var content bytes.Buffer
	err := file.Copy(&content, blob.Opener(s.writer.Files, s.tenant))
	if _, bad := errors.AsType[*evidence.Failure](err); bad {
		return nil
	} else if err != nil {
		return err
	}
	return s.erasable.Put(s.ctx, name, content.Bytes())
}

func (s *shipment) sendEntries() error {
	var kept, parts []byte
	run := span{s.end.generation, s.end.size, s.end.size}
	for entry, err := range s.Entries(run.from, s.Checkpoint.Size) {
		if err != nil {
			return err
		}
		event, err := evidence.ParseEvent(entry.Event)
		if err != nil {
			return err
		}
		lasting, erasable := evidence.Entry{Event: entry.Event, Body: entry.Body}, evidence.Entry{Client: entry.Client}
		if event.SubjectType == evidence.SubjectProfile {
			lasting.Body, erasable.Body = nil, entry.Body
		}
		kept, parts = lasting.AppendLines(kept), erasable.AppendLines(parts)
		run.to++
		if run.to < s.Checkpoint.Size && len(kept)+len(parts) < segmentBytes {
			continue
		}
		if err := s.erasable.Put(s.ctx, under(s.tenant, partsDir, run.String()), parts); err != nil {
			return err
		}
		if err := s.locked.Put(s.ctx, under(s.tenant, entriesDir, run.String()), kept); err != nil {
			return err
		}
		shipped.WithLabelValues().Add(float64(run.to - run.from))
		kept, parts, run.from = kept[:0], parts[:0], run.to
	}
	return nil
}
