package evidence

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Options are what the user brings to a verification.
type Options struct {
	// Now is the verifier's clock. The zero value means the present.
	Now time.Time
	// Earlier are checkpoints seen before, which the log must extend.
	Earlier []Checkpoint
	// AcceptLoss lists the log.loss events that the user accepts, by seq.
	AcceptLoss []int64
	// AnyLoss accepts them all. It is for finding out what a log admits, not for a reviewer's verdict.
	AnyLoss bool
	// Witnesses are those whose cosignatures count. They are for a whole log only.
	Witnesses []WitnessKey
	// Observe, if set, sees each entry that fits the log so far. It must not keep the entry's bytes.
	Observe func(*Checked)
	// Stamps, if it is set, is shown each entry. It must have got as far as the verifier's own state.
	Stamps *StampCheck
	// Revocations are those that the user has had from the firm.
	Revocations []Revocation
}

// State is all that a verifier must remember of a verified log to go on from it.
type State struct {
	Keys Succession `json:"keys"`
	Tree Tree       `json:"tree"`
	Last Hash       `json:"last"`
	// Through is the time of the last event: how far the evidence reaches.
	Through  time.Time           `json:"through"`
	ARCounts map[uuid.UUID]int64 `json:"arCounts"`
	Losses   []Loss              `json:"losses,omitzero"`
	// Revoked are the revocations that the log itself publishes.
	Revoked []Revocation `json:"revoked,omitzero"`
}

// Trust returns the state before the first entry of the log that key signs.
func Trust(key Key) State { return State{Keys: Succession{{After: NoSeq, Key: key}}} }

// A Result is a verdict in the evidence's favour.
type Result struct {
	State
	// Erased counts the parts, among the entries fed in, that are lawfully absent.
	Erased    int64
	Warnings  []string
	Witnessed []Witnessed
}

// Checked is an entry that fits the log so far. It is not evidence until
// [Verifier.Finish] succeeds.
type Checked struct {
	Entry
	Parsed Event
	Hash   Hash
	// Attachments are the files that the body lists, for the caller to check.
	Attachments []Attachment
}

// A Verifier checks the entries that lead from a [State] to a [Checkpoint].
// After any error it must not be used again.
type Verifier struct {
	state    State
	goal     Checkpoint
	options  Options
	tenant   uuid.UUID
	resumed  bool
	unsigned bool
	erasures *Erasures
	// last is the newest event taken in, and beforeLast the tree without it.
	last       Event
	beforeLast Tree
	broken     *brokenLink
	unendorsed *Failure
	// unmatched are the earlier checkpoints that the tree has not yet passed through.
	unmatched []Checkpoint
	witnesses *WitnessCheck
	warnings  []string
	// Each of these is warned of once.
	badRevocation, aheadOfClock bool
}

// NewVerifier returns a verifier for the entries from state up to goal.
func NewVerifier(state State, goal Checkpoint, options Options) (*Verifier, error) {
	key := state.Keys.Current()
	// Which key should have signed is known only at the end of the log. These two
	// faults do not depend on that, so they are reported now.
	if f, ok := errors.AsType[*Failure](goal.SignedBy(key)); ok && f.Fault == BadCheckpoint {
		return nil, f
	}
	if tenantOf(goal.Origin) != key.Tenant() {
		return nil, fail(WrongKey, NoSeq, "The checkpoint is for %.60q, but the key is for %s.", goal.Origin, key.Name())
	}
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	witnesses, err := NewWitnessCheck(options.Witnesses, slices.Concat(goal.Cosigned, []Checkpoint{goal}))
	if err != nil {
		return nil, err
	}
	counts := make(map[uuid.UUID]int64, len(state.ARCounts))
	maps.Copy(counts, state.ARCounts)
	state.ARCounts, state.Tree = counts, state.Tree.Clone()
	state.Keys, state.Losses = slices.Clone(state.Keys), slices.Clone(state.Losses)
	state.Revoked = slices.Clone(state.Revoked)
	return &Verifier{
		state: state, goal: goal, options: options, tenant: key.Tenant(), witnesses: witnesses,
		resumed: state.Tree.Size > 0, erasures: NewErasures(options.Now), unmatched: slices.Clone(options.Earlier),
	}, nil
}

// NewHeadVerifier returns a verifier for a whole log whose tree the caller knows
// by other means than a signature, as a server knows its own head.
func NewHeadVerifier(key Key, head Tree, options Options) (*Verifier, error) {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	witnesses, err := NewWitnessCheck(nil, nil)
	return &Verifier{
		state: State{Keys: Trust(key).Keys, ARCounts: map[uuid.UUID]int64{}}, options: options, tenant: key.Tenant(),
		goal: Checkpoint{Origin: key.Name(), Size: head.Size, Root: head.Root()}, unsigned: true,
		witnesses: witnesses, erasures: NewErasures(options.Now), unmatched: slices.Clone(options.Earlier),
	}, err
}

// Feed checks entries in turn, and hands each to keep, if there is one. A stream
// that is cut short or has an overlong line is a [*Failure]; any other error of
// the stream's, or of keep's, is returned as it is.
//
// It reads a few megabytes ahead of keep, on the caller's goroutine.
func (v *Verifier) Feed(entries Entries, keep func(*Checked) error) error {
	for in, err := range inspected(entries) {
		switch {
		case errors.Is(err, errCutShort):
			return fail(Truncated, v.next(), "Entry %s is cut short.", Number(v.next()))
		case errors.Is(err, ErrLineTooLong):
			return fail(Malformed, v.next(), "Entry %s has a line longer than 1 MiB.", Number(v.next()))
		case err != nil:
			return err
		case v.broken != nil:
			return v.broken.blameByNext(in)
		}
		if err := v.add(in); err != nil {
			return err
		}
		if keep != nil && v.broken == nil {
			if err := keep(&in.Checked); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *Verifier) next() int64 { return v.state.Tree.Size }

func (v *Verifier) add(in *inspection) error {
	seq, c, e := v.next(), &in.Checked, &in.Parsed
	if seq >= v.goal.Size {
		return fail(Unsigned, seq, "Entry %s comes after the checkpoint, so nothing vouches for it.", Number(seq))
	}
	if err := in.eventFailure(seq); err != nil {
		return err
	}
	if e.Seq != seq {
		return fail(OutOfOrder, seq, "Entry %s is missing or out of order: entry %s stands in its place.",
			Number(seq), Number(e.Seq))
	}
	if e.PrevHash != v.state.Last {
		return v.noteBrokenLink(c)
	}
	if err := v.checkPlace(e); err != nil {
		return err
	}
	if in.badParts != nil {
		return in.badParts
	}
	v.erasures.Observe(e, absentParts(c)...)
	if e.Action == ActionRotateKey || e.Action == ActionLoss {
		if err := v.followLogEvent(e, c.Body); err != nil {
			return err
		}
	}
	if e.Action == ActionRevokeKey {
		v.noteRevocation(c)
	}
	if stamps := v.options.Stamps; stamps != nil {
		stamps.observe(c, v.state.Tree)
	}
	v.advance(c)
	if v.options.Observe != nil {
		v.options.Observe(c)
	}
	return nil
}

func (v *Verifier) checkPlace(e *Event) error {
	switch {
	case e.TenantID != v.tenant:
		return failAt(Changed, e, "belongs to another firm's log.")
	case e.Seq == 0 && e.Action != ActionTenantCreated:
		return failAt(Malformed, e, "should be %s.", ActionTenantCreated)
	case e.Seq > 0 && e.At.Before(v.state.Through):
		return failAt(OutOfOrder, e, "is dated before the entry that it follows.")
	case e.ARID != uuid.Nil && e.ARSeq != v.state.ARCounts[e.ARID]:
		return failAt(OutOfOrder, e, "is number %d in its AR's trail, where %d is due.", e.ARSeq, v.state.ARCounts[e.ARID])
	}
	return nil
}

func (v *Verifier) advance(c *Checked) {
	e := &c.Parsed
	if e.ARID != uuid.Nil {
		v.state.ARCounts[e.ARID]++
	}
	if !v.aheadOfClock && e.At.After(v.erasures.horizon) {
		v.aheadOfClock = true
		v.warnings = append(v.warnings, fmt.Sprintf("%s is dated more than a day ahead of this computer's clock. "+
			"Check the clock: until then, no erasure from that entry on is honoured.", e.Cite()))
	}
	v.beforeLast = Tree{v.state.Tree.Size, append(v.beforeLast.Edge[:0], v.state.Tree.Edge...)}
	v.state.Tree.Append(c.Hash)
	v.state.Last, v.state.Through, v.last = c.Hash, e.At, *e
	v.witnesses.Observe(v.state.Tree)
	v.unmatched = slices.DeleteFunc(v.unmatched, func(earlier Checkpoint) bool { return earlier.Matches(v.state.Tree) })
}
