package review

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/tsa"
	"example.com/counterfoil/sync/vault"
)

// Seal writes the evidence, the working papers and the report as one file, signed with
// [Review.OwnKey]. From then on the papers take only addenda; to seal again includes those.
// Each of the authorities stamps the file, or else nothing is sealed.
func (c *Checked) Seal(ctx context.Context, path string, authorities ...tsa.Authority) (file papers.Export, err error) {
	r := c.review
	if !strings.EqualFold(filepath.Ext(path), ".zip") {
		return file, errors.New("a sealed file is a zip: end its name in .zip")
	}
	if c.view.AsOf != "" {
		return file, errors.New("a review is sealed as it stands today, not as of a past date")
	}
	signer, key, err := r.OwnKey()
	if err != nil {
		return file, err
	}
	engagement, err := r.Papers.Engagement()
	if err != nil {
		return file, err
	}
	d, err := report.Review(c.view, r.Papers, c.Results)
	if err != nil {
		return file, err
	}
	var pdf bytes.Buffer
	warning, err := document.WriteAndWarn(&pdf, document.PDF, d)
	if err != nil {
		return file, err
	}
	author, _ := r.Papers.Author()
	state := r.Replica.State()
	statement := sealed.Statement{Title: engagement.Title, By: author, At: r.Papers.Now().UTC().Truncate(time.Second),
		Key: key, FirmKey: state.Key, AcceptLoss: state.Settings.AcceptLoss}
	err = r.Papers.Seal(key.String(), func(text []byte) error {
		contents := sealed.Contents{Papers: text, Report: pdf.Bytes(),
			Pack:  func(w io.Writer) error { return r.Replica.WritePack(ctx, w) },
			Stamp: func(hash evidence.Hash) ([][]byte, error) { return tokensFor(ctx, hash, authorities) }}
		file, err = r.write(ctx, path, "Sealed file", func(w io.Writer) error {
			return sealed.Write(w, signer, statement, contents)
		})
		return err
	})
	if err != nil && file.Size > 0 {
		return file, fmt.Errorf("this seal was not finished, so discard %s and seal again: %w", path, err)
	}
	file.Warning = warning
	return file, err
}

func tokensFor(ctx context.Context, hash evidence.Hash, authorities []tsa.Authority) (tokens [][]byte, err error) {
	for _, a := range authorities {
		der, _, err := a.Stamp(ctx, hash)
		if err != nil {
			return nil, fmt.Errorf("nothing was sealed, since %w", err)
		}
		tokens = append(tokens, der)
	}
	return tokens, nil
}

// FromSealed verifies a sealed file under its reviewer's key, and makes a replica of it in dir.
// Its papers take only addenda. If that is cut short, to call it again goes on from there.
func FromSealed(
	ctx context.Context, dir, passphrase, path string, key evidence.Key, progress replica.Progress,
) (*Review, error) {
	file, err := sealed.Open(path, key)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := file.Pack.Verify(ctx, file.FirmKey, evidence.Options{AcceptLoss: file.AcceptLoss}, nil); err != nil {
		return nil, err
	}
	r, err := emptyReplicaFor(file, dir, passphrase)
	if err != nil {
		return nil, err
	}
	// The papers go in first, so that the evidence is never shown without them.
	if err = r.Papers.Load(file.Papers); err == nil {
		err = r.AddPack(ctx, file.Pack, progress)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// emptyReplicaFor makes one in dir, or opens the one that an earlier attempt left.
func emptyReplicaFor(file *sealed.File, dir, passphrase string) (*Review, error) {
	if !vault.Exists(dir) {
		return create(dir, passphrase, file.FirmKey, replica.Settings{Hold: true, AcceptLoss: file.AcceptLoss})
	}
	r, err := Open(dir, passphrase)
	if errors.Is(err, vault.ErrPassphrase) {
		return nil, errTaken(dir)
	} else if err != nil {
		return nil, err
	}
	if state := r.Replica.State(); state.Size() > 0 || state.Key != file.FirmKey || r.HasServer() {
		return nil, errors.Join(errTaken(dir), r.Close())
	}
	return r, nil
}
