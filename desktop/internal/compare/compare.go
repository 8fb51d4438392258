// Package compare says how two verified logs stand to each other: whether one
// extends the other, or else where they part and which records differ.
//
// After the logs part, every hash differs and every seq may, so entries are
// matched by subject and by what they say. One pass over both logs finds the
// subjects that differ, and a second reads their versions. Memory grows with the
// differences, not with the logs.
package compare

import (
	"context"
	"fmt"
	"iter"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
)

// Relation is how two logs stand to each other.
type Relation string

// The relations.
const (
	Same          Relation = "same"
	OursExtends   Relation = "ours-extends"
	TheirsExtends Relation = "theirs-extends"
	Parted        Relation = "parted"    // one firm, two histories
	Unrelated     Relation = "unrelated" // two firms
)

// The ways in which a subject differs.
const (
	Rewritten  = "history rewritten" // an earlier version differs, whatever the latest says
	Changed    = "changed"           // the latest version differs
	OnlyOurs   = "only ours"
	OnlyTheirs = "only theirs"
)

// MaxDifferences is the most that a result describes.
const MaxDifferences = 10_000

// A Result is the outcome of a comparison.
type Result struct {
	Relation Relation `json:"relation"`
	// Common is how many entries the logs share from their start.
	Common int64               `json:"common"`
	Ours   evidence.Checkpoint `json:"ours"`
	Theirs evidence.Checkpoint `json:"theirs"`
	// Differences begin with the subjects of which the logs hold conflicting
	// versions. Omitted counts those beyond [MaxDifferences].
	Differences []Difference `json:"differences"`
	Omitted     int          `json:"omitted,omitzero"`
}

// A Difference is one subject on which the logs disagree.
type Difference struct {
	// Kind and ID are the subject: a record or, rarely, a user's access or the log itself.
	Kind  string    `json:"kind"`
	ID    uuid.UUID `json:"id"`
	Title string    `json:"title"`
	// Seq is the entry to look at: in their log for [OnlyTheirs], and otherwise in ours.
	Seq int64  `json:"seq"`
	How string `json:"how"`
	// Changes have ours as Before and theirs as After.
	Changes []view.Change `json:"changes,omitempty"`
}

// The two sides, as indexes.
const (
	our = iota
	their
)

// Compare compares two logs. A lawful erasure in either is not a difference.
func Compare(ctx context.Context, ours, theirs Side) (Result, error) {
	sides := [2]Side{ours, theirs}
	r := Result{Ours: ours.Checkpoint(), Theirs: theirs.Checkpoint()}
	found := matcher{}
	for pair, err := range pairedEntries(ctx, sides) {
		switch a, b := pair[our], pair[their]; {
		case err != nil:
			return Result{}, err
		case a == nil || b == nil:
		case a.Parsed.TenantID != b.Parsed.TenantID:
			r.Relation = Unrelated
			return r, nil
		case a.Hash == b.Hash:
			r.Common++
			continue
		}
		found.add(pair)
	}
	r.Relation = r.relation()
	disputes := found.disputes()
	r.Omitted = max(0, len(disputes)-MaxDifferences)
	var err error
	r.Differences, err = describe(ctx, sides, disputes[:len(disputes)-r.Omitted])
	return r, err
}

func (r Result) relation() Relation {
	switch oursGoesOn, theirsGoesOn := r.Ours.Size > r.Common, r.Theirs.Size > r.Common; {
	case oursGoesOn && theirsGoesOn:
		return Parted
	case oursGoesOn:
		return OursExtends
	case theirsGoesOn:
		return TheirsExtends
	}
	return Same
}

// pairedEntries yields the two logs' entries at each seq, with nil for a log that has ended.
func pairedEntries(ctx context.Context, sides [2]Side) iter.Seq2[[2]*evidence.Checked, error] {
	return func(yield func([2]*evidence.Checked, error) bool) {
		var next [2]func() (evidence.Checked, error, bool)
		for i, side := range sides {
			var stop func()
			next[i], stop = iter.Pull2(side.Entries())
			defer stop()
		}
		for ctx.Err() == nil {
			var pair [2]*evidence.Checked
			for i, whose := range []string{"our", "their"} {
				if entry, err, ok := next[i](); err != nil {
					yield(pair, fmt.Errorf("read %s log: %w", whose, err))
					return
				} else if ok {
					pair[i] = &entry
				}
			}
			if pair[our] == nil && pair[their] == nil || !yield(pair, nil) {
				return
			}
		}
		yield([2]*evidence.Checked{}, ctx.Err())
	}
}

// Summary puts the result into a few sentences.
func (r Result) Summary() string {
	switch r.Relation {
	case Same:
		return fmt.Sprintf("The two logs are the same: %s.", evidence.Count(r.Common, "entry", "entries"))
	case OursExtends:
		return fmt.Sprintf("Ours holds all of theirs, and %s. Nothing was rewritten.",
			evidence.Count(r.Ours.Size-r.Common, "later entry", "later entries"))
	case TheirsExtends:
		return fmt.Sprintf("Theirs holds all of ours, and %s. Nothing was rewritten.",
			evidence.Count(r.Theirs.Size-r.Common, "later entry", "later entries"))
	case Unrelated:
		return "These are the logs of two different firms, so there is nothing to compare."
	}
	differences := "No record differs: the change is in another entry, such as a sign-in, or in the entries' order."
	if n := len(r.Differences) + r.Omitted; n > 0 {
		differences = evidence.Count(n, "record differs.", "records differ.")
	}
	if r.Omitted > 0 {
		differences += fmt.Sprintf(" The first %s are listed.", evidence.Number(MaxDifferences))
	}
	return fmt.Sprintf("The logs part at entry %s: the firm has signed two histories. %s Keep both as they are, "+
		"and ask the firm why.", evidence.Number(r.Common), differences)
}
