package write

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Attach stores a file and lists it on the request's record.
func (w *Writer) Attach(
	ctx context.Context, c *auth.Caller, req Request, name string, content io.Reader,
) (none Result, err error) {
	// The write checks these again. Checking now keeps a refused file off the disk.
	parent, err := w.Get(ctx, c, req.Kind, req.ID)
	if err != nil {
		return none, err
	}
	if _, err := req.Kind.Choose(c.Actor, record.Attach, parent, w.Store.Now()); err != nil {
		return none, w.logRefusal(ctx, c, record.Facts{Action: req.Kind.Name + "." + record.Attach, SubjectID: req.ID}, err)
	}
	if err := checkMatch(parent, req.IfMatch); err != nil && req.IdempotencyKey == "" {
		return none, err
	}
	req.Verb = record.Attach
	if req.Facts.File, err = w.Keep(c, name, content); err != nil {
		return none, err
	}
	return w.Write(ctx, c, req)
}

// Keep stores a file for a write to list.
func (w *Writer) Keep(c *auth.Caller, name string, content io.Reader) (none evidence.Attachment, err error) {
	buffered := bufio.NewReader(content)
	start, err := buffered.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return none, err
	}
	if err := record.CheckFile(evidence.Attachment{Name: name, Size: int64(len(start))}); err != nil {
		return none, err
	}
	return w.Files.Put(c.Tenant, name, buffered)
}

// enclose attaches the request's further files to the record that it has just written. Each has an entry of its own.
func (w *Writer) enclose(tx *store.LogTx, c *auth.Caller, req Request, r record.Record) error {
	for _, file := range req.Enclosed {
		if slices.Contains(r.Base().Attachments, file) {
			continue
		}
		attached, err := w.Apply(tx, c, Request{Authority: req.Authority, Kind: req.Kind, ID: r.Base().ID,
			Verb: record.Attach, IfMatch: r.Base().ETag(), Facts: record.Facts{File: file}})
		if err != nil {
			return err
		}
		if err := w.stillStored(c.Tenant, file); err != nil {
			return err
		}
		r = attached.Record
	}
	return nil
}

// stillStored checks, with the head locked, that an uploaded file is still there. A sweep may since have deleted
// an old file with the same content, and a body that lists a missing file never verifies.
func (w *Writer) stillStored(tenant uuid.UUID, file evidence.Attachment) error {
	if file.SHA256.IsZero() {
		return nil
	}
	content, err := w.Files.Open(tenant, file.SHA256)
	if refusal.Of(err).Code == refusal.NotFound {
		return refusal.New(refusal.Unavailable, "The file was not kept. Attach it again.")
	} else if err != nil {
		return err
	}
	return content.Close()
}

// Attachment opens a file that a record lists, for a caller who may read the record.
func (w *Writer) Attachment(
	ctx context.Context, c *auth.Caller, kind *record.Kind, id uuid.UUID, hash evidence.Hash,
) (file evidence.Attachment, content io.ReadCloser, err error) {
	parent, err := w.Get(ctx, c, kind, id)
	if err != nil {
		return file, nil, err
	}
	files := parent.Base().Attachments
	i := slices.IndexFunc(files, func(a evidence.Attachment) bool { return a.SHA256 == hash })
	if i < 0 {
		return file, nil, refusal.New(refusal.NotFound, "This %s has no such attachment.", kind.Noun())
	}
	content, err = w.Files.Open(c.Tenant, hash)
	return files[i], content, err
}
