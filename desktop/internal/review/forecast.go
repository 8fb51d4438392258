package review

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Forecast is what a write would bring. It is advice: the log must be able to hold a late act.
type Forecast struct {
	// Record is as the write would leave it. A new one does not yet have its real id.
	Record record.Record
	// Raised are the exceptions and leads that a reviewer's checks would then give, and do not now.
	Raised []checks.Result
	Locks  bool
	// Owed is what would stay due on a record that locks.
	Owed []view.Task

	isNew bool
}

// Forecast tries the steps on this computer, and returns the refusal of any that the rules would not allow.
// Otherwise it returns what the user should see first, for each record that has anything.
func (r *Review) Forecast(ctx context.Context, v *view.View, steps []Step) (notable []Forecast, err error) {
	for i, step := range steps {
		change := &record.Change{Now: r.Replica.Now(), Actor: v.Actor(), Before: step.Base, Records: v}
		next, err := step.try(change)
		if err != nil {
			return nil, naming(v, steps, step, err)
		}
		if i+1 < len(steps) && isSameRecord(step, steps[i+1]) {
			continue // Only the last of a record's steps says how it will stand.
		}
		f := Forecast{Record: next, Locks: step.Action.Locks(step.Base), isNew: step.Base == nil}
		if f.Locks {
			f.Owed = v.TasksOf(next)
		}
		// The defaults are what a reviewer starts from, whatever thresholds this user has tried.
		f.Raised, err = checks.Preview(ctx, v, checks.Options{}, checks.Draft{Record: next, Before: step.Base,
			Action: step.Action.Name(), Actor: change.Actor, At: change.Now, Facts: change.Facts})
		if err != nil {
			return nil, err
		}
		if len(f.Raised)+len(f.Owed) > 0 {
			notable = append(notable, f)
		}
	}
	return notable, nil
}

// try returns the record as the step's action would leave it, or the refusal that the server would give.
func (s Step) try(change *record.Change) (record.Record, error) {
	next, err := s.Action.Apply(s.Patch, change)
	if err != nil {
		return nil, err
	}
	if err := record.RefuseTwin(next, change); err != nil {
		return nil, err
	}
	_, err = s.Action.Fit(record.Clone(next), change)
	return next, err
}

func isSameRecord(a, b Step) bool {
	return a.Base != nil && b.Base != nil && a.Base.Base().ID == b.Base.Base().ID
}

// naming says which record an error is about, if the steps are on several.
func naming(v *view.View, steps []Step, failed Step, err error) error {
	if failed.Base == nil || !slices.ContainsFunc(steps, func(s Step) bool { return !isSameRecord(s, failed) }) {
		return err
	}
	return fmt.Errorf("%s: %w", v.FullTitle(failed.Base), err)
}

// MaxReason is the longest reason for going on, in characters.
const MaxReason = 2000

// CheckReason refuses a reason for going on that is missing where one is needed, or that no addendum could hold.
func CheckReason(reason string, forecasts []Forecast) error {
	switch needed := slices.ContainsFunc(forecasts, func(f Forecast) bool { return len(f.Raised) > 0 }); {
	case needed && cell.Fold(reason) == "":
		return refusal.Field("reason", "Say why you are going on.")
	case utf8.RuneCountInString(reason) > MaxReason:
		return refusal.Field("reason", "A reason is at most %d characters.", MaxReason)
	case strings.TrimSpace(reason) == "":
		return nil
	}
	addendum := &record.Addendum{Subject: record.Subject{SubjectType: record.Firms.Name, SubjectID: uuid.Max}, Text: reason}
	return refusal.Problems(record.Addenda.Action(record.Create).Validate(nil, addendum, time.Time{})...)
}

// KeepReason adds a reason for going on to each of the records, where no AR can read it. It uses the step-up in hand.
func (r *Review) KeepReason(ctx context.Context, reason string, records ...record.Record) error {
	create := record.Addenda.Action(record.Create)
	for _, saved := range records {
		addendum := &record.Addendum{Subject: record.SubjectOf(saved), Type: record.ReasonForGoingOn, Text: reason,
			Confidence: record.Confidence{Confidential: true}}
		write := Act(create, nil, create.Patch(nil, addendum, record.Facts{}))
		_, err := r.Do(ctx, write, nil)
		for refusal.Of(err).Code == refusal.RateLimited {
			if err = pause(ctx, refusal.Of(err).Details.RetryAfter); err == nil {
				_, err = r.Do(ctx, write, nil)
			}
		}
		if err != nil {
			return fmt.Errorf("the change was made, but your reason was not added to %q: %w", saved.Title(), err)
		}
	}
	return nil
}

// Flagged returns those of the records that were saved which a forecast was about.
func Flagged(forecasts []Forecast, saved ...record.Record) []record.Record {
	return slices.DeleteFunc(saved, func(r record.Record) bool {
		id := r.Base().ID
		// The reason for what was only proposed goes on the proposal, where its approver will see it.
		if p, isProposal := r.(*record.Proposal); isProposal {
			id = p.SubjectID
		}
		return !slices.ContainsFunc(forecasts, func(f Forecast) bool { return f.isNew || f.Record.Base().ID == id })
	})
}

// Saved returns the records that a series has written.
func (s *Series) Saved() (saved []record.Record) {
	for _, outcome := range s.Outcomes {
		if outcome.Refused == nil {
			saved = append(saved, outcome.Record)
		}
	}
	return saved
}
