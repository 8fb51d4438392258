package evidence

import (
	"errors"
	"fmt"
	"strings"
)

// Finish gives the verdict on the entries fed in. Its error is a [*Failure].
func (v *Verifier) Finish() (Result, error) {
	if err := v.checkGenuine(); err != nil {
		return Result{}, err
	}
	witnessed, _, err := v.witnesses.Finish()
	if err != nil {
		return Result{}, err
	}
	erased, err := accountFor(v.erasures, v.state.Losses, v.warnings)
	if err != nil {
		return Result{}, err
	}
	return Result{State: v.state, Erased: erased, Warnings: v.warnings, Witnessed: witnessed}, nil
}

func (v *Verifier) checkGenuine() error {
	for _, check := range []func() error{v.checkChain, v.checkSignature, v.checkRoot, v.checkEarlier} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (v *Verifier) checkChain() error {
	if v.broken != nil {
		return v.broken.blameByCheckpoint(v.goal)
	}
	if v.next() < v.goal.Size {
		return fail(Truncated, v.next(), "Entry %s is missing: the checkpoint is for %s entries, and only %s are here.",
			Number(v.next()), Number(v.goal.Size), Number(v.next()))
	}
	return nil
}

func (v *Verifier) checkSignature() error {
	if v.unendorsed != nil {
		return v.unendorsed
	} else if v.unsigned {
		return nil
	}
	if err := v.state.Keys.Check(v.goal); err != nil {
		return err
	}
	return v.state.Keys.Honours(v.options.Revocations, v.goal.Size)
}

func (v *Verifier) checkRoot() error {
	switch {
	case v.goal.Matches(v.state.Tree):
		return nil
	case v.last.Action == "":
		return fail(Forked, NoSeq, "The checkpoint of %s entries is not of the entries already held.", Number(v.goal.Size))
	}
	return failAt(Changed, &v.last, "was changed after it was signed, or the chain was rewritten up to it: "+
		"the entries do not give the checkpoint's root.")
}

func (v *Verifier) checkEarlier() error {
	v.excuseAbandoned()
	for _, earlier := range v.options.Earlier {
		if f, failed := errors.AsType[*Failure](v.state.Keys.Check(earlier)); failed {
			f.Message = strings.Replace(f.Message, "The checkpoint", "The earlier checkpoint", 1)
			return f
		}
	}
	if len(v.unmatched) > 0 {
		earlier := v.unmatched[0]
		if earlier.Size > v.next() {
			f := fail(Forked, v.next(),
				"Entry %s is missing: the earlier checkpoint is for %s entries, and this log has only %s.",
				Number(v.next()), Number(earlier.Size), Number(v.next()))
			f.shorter = true
			return f
		}
		return fail(Forked, NoSeq, "This log does not extend the earlier checkpoint: "+
			"at least one of its first %s entries was rewritten.", Number(earlier.Size))
	}
	return nil
}

// maxNamed bounds how many withheld entries a failure lists.
const maxNamed = 10

// accountFor counts the absent parts, and fails if any is not accounted for.
func accountFor(erasures *Erasures, losses []Loss, warnings []string) (erased int64, err error) {
	var first Ruling
	var others []string
	withheld, previous := 0, NoSeq
	for ruling := range erasures.Rulings() {
		switch {
		case ruling.CoveredBy != NoSeq:
			erased++
		case excused(losses, ruling.Seq):
		case ruling.Seq != previous:
			if withheld == 0 {
				first = ruling
			} else if withheld < maxNamed {
				others = append(others, Number(ruling.Seq))
			}
			withheld, previous = withheld+1, ruling.Seq
		}
	}
	if withheld == 0 {
		return erased, nil
	}
	message := []string{fmt.Sprintf("Entry %s has its %s withheld: "+
		"it is missing, and no lawful erasure accounts for that.", Number(first.Seq), first.Part)}
	if withheld > maxNamed {
		others = append(others, fmt.Sprintf("and %d more", withheld-maxNamed))
	}
	if withheld > 1 {
		message = append(message, "Also withheld: "+strings.Join(others, "; ")+".")
	}
	return 0, &Failure{Fault: Withheld, Seq: first.Seq, Message: strings.Join(append(message, warnings...), " ")}
}
