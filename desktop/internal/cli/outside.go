package cli

import (
	"errors"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// outsideFlags are what a reviewer has from outside the log, and holds it to.
type outsideFlags struct {
	witnessFlag
	rootsFlag
	Revocation []revocationFile `sep:"none" placeholder:"FILE" help:"The revocation of a stolen key. Get it from the firm, as you did the key. A replica remembers it."`
}

type rootsFlag struct {
	TSARoots rootsFile `name:"tsa-roots" placeholder:"FILE" help:"The root certificates of the timestamp authorities that you trust. Get them from the authorities, not the firm. A replica remembers the last given."`
}

// A rootsFile, like a revocationFile, is read with the flags, so that a slip costs no sign-in.
type rootsFile struct{ roots []evidence.TSARoot }

func (f *rootsFile) UnmarshalText(path []byte) error {
	roots, err := review.ReadTSARoots(string(path))
	f.roots = append(f.roots, roots...)
	return err
}

type revocationFile struct{ revocation evidence.Revocation }

func (f *revocationFile) UnmarshalText(path []byte) (err error) {
	f.revocation, err = review.ReadRevocation(string(path))
	return err
}

// revocations returns those given, which must be of the same firm as the key.
func (f outsideFlags) revocations(key evidence.Key) (all []evidence.Revocation, err error) {
	for _, file := range f.Revocation {
		all = append(all, file.revocation)
	}
	if slices.ContainsFunc(all, func(r evidence.Revocation) bool { return r.Key.Tenant() != key.Tenant() }) {
		return nil, misusef("--revocation: this revocation is of another firm's key")
	}
	return all, nil
}

// honoured holds a proof or a slice, which the one key signed, to the revocations.
func (f outsideFlags) honoured(key evidence.Key, size int64) (warnings []string, err error) {
	revocations, err := f.revocations(key)
	if err != nil {
		return nil, err
	}
	keys := evidence.Trust(key).Keys
	return keys.Cautions(revocations), keys.Honours(revocations, size)
}

func (f rootsFlag) trust(c *console, w *review.Review) error {
	if f.TSARoots.roots == nil {
		return nil
	}
	return w.Replica.TrustTSARoots(c.ctx, f.TSARoots.roots)
}

// hold has the replica remember all that was given, and holds its log to that.
func (f outsideFlags) hold(c *console, w *review.Review) error {
	if err := f.holdBeforeSync(c, w); err != nil || f.Revocation == nil {
		return err
	}
	return statusError(w.Replica.State())
}

// holdBeforeSync is like hold, but leaves a log that rests on a revoked key for the sync to mend or to refuse.
func (f outsideFlags) holdBeforeSync(c *console, w *review.Review) error {
	for _, file := range f.Revocation {
		err := w.Replica.AddRevocation(c.ctx, file.revocation)
		if _, judged := errors.AsType[*replica.StatusError](err); err != nil && !judged {
			return err
		}
	}
	if err := f.trust(c, w); err != nil {
		return err
	}
	return f.name(c, w)
}
