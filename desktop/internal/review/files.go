package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

// Each file that leaves the vault is written here: whole or not at all, and listed
// with its hash in the working papers.

// A Builder describes a document from verified records.
type Builder func(*view.View, document.Format) (document.Document, error)

// Export writes a document in the format that the file's name asks for.
func (v *Verified) Export(ctx context.Context, path string, build Builder) (papers.Export, error) {
	format, err := document.FormatOf(path)
	if err != nil {
		return papers.Export{}, err
	}
	d, err := build(v.view, format)
	if err := cmp.Or(err, v.view.Err()); err != nil {
		return papers.Export{}, err
	}
	return v.review.writeDocument(ctx, path, format, d)
}

// Report writes the review's report, from these results and the working papers. It is a draft unless final.
func (c *Checked) Report(ctx context.Context, path string, final bool) (papers.Export, error) {
	build := report.Draft
	if final {
		build = report.Review
	}
	return c.Export(ctx, path, func(v *view.View, _ document.Format) (document.Document, error) {
		return build(v, c.review.Papers, c.Results)
	})
}

// Encryption protects a pack in transit. The zero value is none.
type Encryption struct {
	Passphrase string
	// Recipients are age public keys.
	Recipients []string
}

// SavePack writes the whole log and its attachments, whatever date is in view.
func (v *Verified) SavePack(ctx context.Context, path string, e Encryption) (papers.Export, error) {
	writePack := func(w io.Writer) error { return v.review.Replica.WritePack(ctx, w) }
	if e.Passphrase == "" && len(e.Recipients) == 0 {
		return v.review.write(ctx, path, "Evidence pack", writePack)
	}
	return v.review.write(ctx, path, "Encrypted evidence pack", func(w io.Writer) error {
		encrypted, err := pack.Encrypt(w, e.Passphrase, e.Recipients)
		if err != nil {
			return err
		}
		return errors.Join(writePack(encrypted), encrypted.Close())
	})
}

// SaveProof writes one entry, with a proof that anyone who has the key can verify.
func (v *Verified) SaveProof(ctx context.Context, path string, seq int64) (papers.Export, error) {
	proof, err := v.review.Replica.Prove(ctx, seq)
	if err != nil {
		return papers.Export{}, err
	}
	return v.review.writeBytes(ctx, path, "Proof of entry "+evidence.Number(seq), proof.Text())
}

// The files below prove themselves, or say nothing of the firm, so they need no verification first.

// SaveCheckpoint writes the replica's signed checkpoint.
func (r *Review) SaveCheckpoint(ctx context.Context, path string) (papers.Export, error) {
	checkpoint := r.Replica.State().Checkpoint
	return r.writeBytes(ctx, path, fmt.Sprintf("Checkpoint of %s entries", evidence.Number(checkpoint.Size)), checkpoint.Note)
}

// SaveEntry writes the exact bytes of an entry.
func (r *Review) SaveEntry(ctx context.Context, path string, entry evidence.Checked) (papers.Export, error) {
	return r.writeBytes(ctx, path, entry.Parsed.Cite(), entry.AppendLines(nil))
}

// SaveTemplate writes a file to fill in and import.
func (r *Review) SaveTemplate(ctx context.Context, path string, kind *record.Kind) (papers.Export, error) {
	format, err := document.FormatOf(path)
	if err != nil {
		return papers.Export{}, err
	}
	return r.writeDocument(ctx, path, format, report.Template(kind))
}

// BackUpPapers writes an encrypted copy of the working papers.
func (r *Review) BackUpPapers(ctx context.Context, path, passphrase string) (papers.Export, error) {
	return r.write(ctx, path, "Backup of the working papers", func(w io.Writer) error { return r.Papers.Backup(w, passphrase) })
}

func (r *Review) writeDocument(
	ctx context.Context, path string, format document.Format, d document.Document,
) (papers.Export, error) {
	var warning string
	file, err := r.write(ctx, path, d.Title, func(w io.Writer) (err error) {
		warning, err = document.WriteAndWarn(w, format, d)
		return err
	})
	file.Warning = warning
	return file, err
}

func (r *Review) writeBytes(ctx context.Context, path, what string, content []byte) (papers.Export, error) {
	return r.write(ctx, path, what, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (r *Review) write(ctx context.Context, path, what string, write func(io.Writer) error) (papers.Export, error) {
	return r.Papers.WriteFile(path, what, func(w io.Writer) error { return write(cancellable{ctx, w}) })
}

// A cancellable is a writer that fails once its context has ended.
type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
