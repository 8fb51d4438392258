package pack

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
)

// progressEvery is how many entries pass between reports of progress.
const progressEvery = 1024

// Verify gives the verdict on a whole log and its attachments, under a key that
// the user trusts. If there is a progress, it is told from time to time how many
// entries are done; done reaches total only when every check has passed.
func (p *Pack) Verify(
	ctx context.Context, key evidence.Key, o evidence.Options, progress func(done, total int64),
) (evidence.Result, error) {
	if p.IsSlice() {
		return evidence.Result{}, verdict(evidence.Truncated, "This pack is one AR's slice, not the firm's whole log. "+
			"If a slice is what you asked for, verify it with --slice.")
	}
	if progress == nil {
		progress = func(_, _ int64) {}
	}
	goal, err := p.Checkpoint()
	if err != nil {
		return evidence.Result{}, err
	}
	attachments := listing{limit: maxUnsigned}
	result, err := p.judge(key, goal, o, func(c *evidence.Checked) error {
		attachments.add(c)
		if c.Parsed.Seq%progressEvery == 0 {
			progress(c.Parsed.Seq, goal.Size)
		}
		return ctx.Err()
	})
	if err == nil && attachments.overflowed {
		// The log is genuine, so it is read again for all that it lists.
		attachments, o.Observe = listing{}, nil
		_, err = p.judge(key, goal, o, func(c *evidence.Checked) error {
			attachments.add(c)
			return ctx.Err()
		})
	}
	if err != nil {
		return evidence.Result{}, err
	}
	// Files come last, so that only a signed size decides how much is read.
	if err := p.checkAttachments(ctx, attachments); err != nil {
		return evidence.Result{}, err
	}
	progress(goal.Size, goal.Size)
	return result, nil
}

// judge gives the verdict on the entries alone, and hands each to keep.
func (p *Pack) judge(
	key evidence.Key, goal evidence.Checkpoint, o evidence.Options, keep func(*evidence.Checked) error,
) (evidence.Result, error) {
	verifier, err := evidence.NewVerifier(evidence.Trust(key), goal, o)
	if err != nil {
		return evidence.Result{}, err
	}
	if err := verifier.Feed(p.Entries(), keep); err != nil {
		return evidence.Result{}, err
	}
	return verifier.Finish()
}

// VerifySlice gives the verdict on one AR's slice and its attachments, under the
// key that signed its checkpoint. A zero now means the present.
func (p *Pack) VerifySlice(ctx context.Context, key evidence.Key, now time.Time) (evidence.SliceResult, error) {
	if !p.IsSlice() {
		return evidence.SliceResult{}, errors.New(
			"this pack has no proofs.jsonl, so it is not an AR's slice: verify it without --slice")
	}
	goal, err := p.Checkpoint()
	if err != nil {
		return evidence.SliceResult{}, err
	}
	if now.IsZero() {
		now = time.Now()
	}
	verifier, err := evidence.NewSliceVerifier(key, goal, now)
	if err != nil {
		return evidence.SliceResult{}, err
	}
	var attachments listing
	result, err := p.judgeSlice(verifier, func(c *evidence.Checked) error {
		attachments.add(c)
		return ctx.Err()
	})
	if err == nil {
		attachments.lost = nil // A slice's reader has accepted no loss.
		err = p.checkAttachments(ctx, attachments)
	}
	if err != nil {
		return evidence.SliceResult{}, err
	}
	return result, nil
}

// judgeSlice pairs each entry with its line of proofs.jsonl, of at most 64 KiB.
func (p *Pack) judgeSlice(verifier *evidence.SliceVerifier, keep func(*evidence.Checked) error) (evidence.SliceResult, error) {
	file, err := p.files.open(proofsFile)
	if err != nil {
		return evidence.SliceResult{}, err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	nextProof := func() (proof evidence.Inclusion, err error) {
		if !lines.Scan() {
			return proof, cmp.Or(lines.Err(), errors.New("proofs.jsonl ends too soon"))
		}
		if json.Unmarshal(lines.Bytes(), &proof) != nil {
			return proof, errors.New("its line of proofs.jsonl is not a path and a seq")
		}
		return proof, nil
	}
	if err := verifier.Feed(p.Entries(), nextProof, keep); err != nil {
		return evidence.SliceResult{}, err
	}
	result, err := verifier.Finish()
	if err == nil && (lines.Scan() || lines.Err() != nil) {
		err = verdict(evidence.Malformed, "The pack's proofs.jsonl does not end with the last entry's proof.")
	}
	return result, err
}

func (p *Pack) checkAttachments(ctx context.Context, attachments listing) error {
	for _, file := range attachments.due(p.Attachment) {
		if err := file.copy(discardUntil{ctx}, p.Attachment); err != nil {
			return err
		}
	}
	return nil
}

// discardUntil discards what it is given, until its context ends.
type discardUntil struct{ ctx context.Context }

func (d discardUntil) Write(b []byte) (int, error) { return len(b), d.ctx.Err() }
