package evidence

import (
	"errors"
	"time"

	"github.com/google/uuid"
)

// A SliceResult is a verdict in favour of one AR's slice of a log.
type SliceResult struct {
	ARID uuid.UUID
	// Entries counts the AR's own, and Erased their lawfully absent bodies.
	Entries, Erased int64
	Through         time.Time
}

// A SliceVerifier checks an AR's own entries, each by its inclusion proof. The
// gapless arSeq, and the export's own event at the checkpoint's last index, show
// that none of the AR's entries was left out.
type SliceVerifier struct {
	goal     Checkpoint
	erasures *Erasures
	result   SliceResult
	last     Event
}

// NewSliceVerifier returns a verifier for a slice whose checkpoint key has signed.
func NewSliceVerifier(key Key, goal Checkpoint, now time.Time) (*SliceVerifier, error) {
	if err := goal.SignedBy(key); err != nil {
		return nil, err
	}
	return &SliceVerifier{goal: goal, erasures: NewErasures(now), last: Event{Seq: NoSeq}}, nil
}

// Feed is like [Verifier.Feed]. nextProof gives each entry's proof in turn.
func (v *SliceVerifier) Feed(entries Entries, nextProof func() (Inclusion, error), keep func(*Checked) error) error {
	for entry, err := range entries {
		if errors.Is(err, errCutShort) || errors.Is(err, ErrLineTooLong) {
			return fail(Malformed, v.last.Seq+1, "The entry after entry %s cannot be read: %v.", Number(v.last.Seq), err)
		} else if err != nil {
			return err
		}
		proof, err := nextProof()
		if err != nil {
			return fail(Malformed, v.last.Seq+1, "The entry after entry %s has no proof that can be read: %v.",
				Number(v.last.Seq), err)
		}
		checked, err := proof.check(entry, v.goal)
		if err == nil {
			err = v.add(&checked)
		}
		if err == nil && keep != nil {
			err = keep(&checked)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *SliceVerifier) add(c *Checked) error {
	e := &c.Parsed
	if e.Seq <= v.last.Seq || e.At.Before(v.last.At) {
		return failAt(OutOfOrder, e, "is out of order.")
	}
	v.last = *e
	if e.ARID == uuid.Nil && e.Action == ActionPrune {
		v.erasures.Observe(e)
		return nil
	}
	if v.result.Entries == 0 {
		v.result.ARID = e.ARID
	}
	switch {
	case e.ARID == uuid.Nil || e.ARID != v.result.ARID:
		return failAt(Malformed, e, "is not in this AR's trail.")
	case e.ARSeq != v.result.Entries:
		return failAt(Withheld, e, "is number %d in the AR's trail, where %d is due: an entry before it was left out.",
			e.ARSeq, v.result.Entries)
	case c.Body == nil && !e.BodyHash.IsZero():
		v.erasures.Observe(e, BodyPart)
	default:
		v.erasures.Observe(e)
	}
	v.result.Entries++
	return nil
}

// Finish gives the verdict on the entries fed in. Its error is a [*Failure].
func (v *SliceVerifier) Finish() (result SliceResult, err error) {
	if last := v.goal.Size - 1; v.last.Seq != last || v.last.Action != ActionExport {
		return result, fail(Truncated, last, "Entry %s is missing: "+
			"a slice ends with its own export, so newer entries may have been left out.", Number(last))
	}
	result, result.Through = v.result, v.last.At
	result.Erased, err = accountFor(v.erasures, nil, nil)
	return result, err
}
