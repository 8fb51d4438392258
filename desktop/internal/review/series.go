package review

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A Step is one action. Only [Review.Forecast] takes one that makes a record, and so has no base.
type Step struct {
	Action *record.Action
	// Base is the record as the user saw it.
	Base  record.Record
	Patch []byte
	// Proposes means that the step only proposes the action, which takes two people.
	Proposes bool
}

// An Outcome is what became of a step: the receipt of a verified write, or why it was refused.
type Outcome struct {
	client.Receipt
	Refused error
}

// A Series is several writes under one code. It keeps its place, so sending it again goes on from there.
type Series struct {
	// Outcomes are those of the steps taken so far, in order.
	Outcomes []Outcome

	steps []Step
	key   string
	// inTurn means that each step acts on what the one before it left.
	inTurn bool
	// tokens are the terminal steps' own step-ups, by record.
	tokens map[uuid.UUID]string
}

// ActOnEach returns the series that takes one action on each of up to [api.MaxList] records, at exactly the
// versions given. One that is refused does not stop the rest. key is as a [Write]'s.
func ActOnEach(key string, steps []Step) *Series { return &Series{steps: steps, key: key} }

// ActInTurn returns the series that takes one record through the steps, and stops at a refusal.
// Only the first step's base is used, and only the last step may be terminal.
func ActInTurn(key string, steps []Step) *Series {
	return &Series{steps: steps, key: key, inTurn: true}
}

// DoSeries makes each write with [Review.Do], which says what nil credentials mean. It waits out a limit on the rate.
func (r *Review) DoSeries(ctx context.Context, s *Series, typed *Credentials, progress replica.Progress) error {
	if action, records := s.terminalSteps(); action != nil && s.tokens == nil {
		if err := r.authorise(ctx, s, typed, action, records); err != nil {
			return err
		}
		typed = nil
	}
	for len(s.Outcomes) < len(s.steps) {
		if progress != nil {
			progress(int64(len(s.Outcomes)), int64(len(s.steps)))
		}
		write := s.next()
		receipt, err := r.Do(ctx, write, typed)
		typed = nil // A code works once.
		switch refused := refusal.Of(err); {
		case err == nil:
			s.Outcomes = append(s.Outcomes, Outcome{Receipt: receipt})
		case errors.Is(err, ErrDiffers):
			return err
		case errors.Is(err, ErrUnconfirmed) && len(s.Outcomes) < len(s.steps)-1:
			// The rest are still to be sent, so the series must not pass for one that has been made.
			return fmt.Errorf("change %d of %d stopped the rest: %s", len(s.Outcomes)+1, len(s.steps), err.Error())
		case errors.Is(err, ErrUnconfirmed):
			return err
		case refused.Code == refusal.RateLimited:
			if err := pause(ctx, refused.Details.RetryAfter); err != nil {
				return err
			}
		case !s.inTurn && slices.Contains(aboutOneRecord, refused.Code):
			s.Outcomes = append(s.Outcomes, Outcome{Refused: err})
		case errors.Is(err, ErrStepUp) && write.Terminal != nil:
			s.tokens = nil // They have run out.
			return err
		default:
			return err
		}
	}
	return nil
}

// aboutOneRecord are the refusals that say nothing of the rest of a list.
var aboutOneRecord = []refusal.Code{
	refusal.Stale, refusal.IllegalTransition, refusal.Invalid, refusal.NotFound, refusal.TooLarge,
}

// terminalSteps returns the records of the terminal steps that are left, and their action, which is nil if none is.
func (s *Series) terminalSteps() (action *record.Action, records []api.ListedRecord) {
	for _, step := range s.steps[len(s.Outcomes):] {
		if !step.Action.Terminal || step.Proposes {
			continue
		}
		listed := api.ListedRecord{ID: step.Base.Base().ID, Version: step.Base.Base().UpdatedAt}
		// The version that the earlier steps will make is not known yet. If-Match still holds each to the last.
		if s.inTurn && len(s.steps) > 1 {
			listed.Version = record.Time{}
		}
		action, records = step.Action, append(records, listed)
	}
	return action, records
}

func (r *Review) authorise(
	ctx context.Context, s *Series, typed *Credentials, action *record.Action, records []api.ListedRecord,
) error {
	c, err := r.Client()
	if err != nil {
		return err
	}
	tokens, err := r.terminalTokens(ctx, c, typed, action, records...)
	if err != nil {
		return err
	}
	s.tokens = map[uuid.UUID]string{}
	for i, listed := range records {
		s.tokens[listed.ID] = tokens[i]
	}
	return nil
}

// next returns the write of the first step that has no outcome.
func (s *Series) next() Write {
	step := s.steps[len(s.Outcomes)]
	if s.inTurn && len(s.Outcomes) > 0 {
		step.Base = s.Outcomes[len(s.Outcomes)-1].Record
	}
	base := step.Base.Base()
	write := step.Write()
	write.Key = fmt.Sprint(s.key, " ", step.Action.Name(), " ", base.ID, " ", base.UpdatedAt)
	if write.Terminal != nil {
		write.token = s.tokens[base.ID]
	}
	return write
}

// pause waits as long as the server asks, from a second to a minute.
func pause(ctx context.Context, seconds int) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(time.Duration(min(max(seconds, 1), 60)) * time.Second):
		return nil
	}
}
