package write

import (
	"context"
	"io"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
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
	if err := record.CheckFileName(name); err != nil {
		return none, err
	}
	req.Verb = record.Attach
	if req.Facts.File, err = w.Files.Put(c.Tenant, name, content); err != nil {
		return none, err
	}
	return w.Write(ctx, c, req)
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
