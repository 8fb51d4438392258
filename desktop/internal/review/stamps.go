package review

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/tsa"
)

// ParseAuthorities reads the URLs of timestamp authorities, apart by commas or spaces.
func ParseAuthorities(urls string) (authorities []tsa.Authority, err error) {
	for url := range strings.FieldsSeq(strings.ReplaceAll(urls, ",", " ")) {
		var a tsa.Authority
		if err := a.UnmarshalText([]byte(url)); err != nil {
			return nil, err
		}
		authorities = append(authorities, a)
	}
	return authorities, tsa.Check(authorities)
}

// StampIntake has each authority stamp the reviewer's own intake. It returns the stamps gained, even with an error.
func (r *Review) StampIntake(
	ctx context.Context, authorities []tsa.Authority, progress replica.Progress,
) (stamps []evidence.Stamped, failed error) {
	if !r.Replica.State().Own {
		return nil, errors.New("only an intake that you began can be stamped here: a firm's log is stamped by its server")
	}
	if len(authorities) == 0 {
		return nil, errors.New("give the URL of a timestamp authority")
	}
	latest, err := r.View("")
	if err != nil {
		return nil, err
	}
	// The reviewer's key must never extend a log that has not been verified.
	if _, err := r.Verified(ctx, latest, progress); err != nil {
		return nil, err
	}
	for _, a := range authorities {
		stamped, err := intake.Stamp(ctx, r.Replica, a)
		if err == nil {
			stamps = append(stamps, stamped)
		}
		failed = errors.Join(failed, err)
	}
	return stamps, failed
}

// ReadTSARoots reads a file of the certificates under which a reviewer trusts timestamps.
func ReadTSARoots(path string) ([]evidence.TSARoot, error) {
	return readSmall(path, evidence.ParseTSARoots)
}

// ReadRevocation reads a file that holds a revocation, however an editor left its line ends.
func ReadRevocation(path string) (evidence.Revocation, error) {
	return readSmall(path, func(text []byte) (evidence.Revocation, error) {
		text = bytes.TrimSpace(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")))
		return evidence.ParseRevocation(append(text, '\n'))
	})
}

// readSmall parses a file of up to 1 MiB, in UTF-8 unless a byte-order mark says otherwise.
func readSmall[T any](path string, parse func([]byte) (T, error)) (none T, err error) {
	const limit = 1 << 20
	file, err := os.Open(path)
	if err != nil {
		return none, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), limit+1))
	if err != nil {
		return none, err
	} else if len(content) > limit {
		return none, fmt.Errorf("%s is too large: the limit is 1 MiB", path)
	}
	read, err := parse(content)
	if err != nil {
		return none, fmt.Errorf("%s: %w", path, err)
	}
	return read, nil
}
