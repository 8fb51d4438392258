package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// A Verified is a view of a replica that has been verified again from its pinned key.
// Whatever others will rely on is made by one of its methods, and only
// [Review.Verified] and [Review.Check] give one.
type Verified struct {
	review *Review
	view   *view.View
}

// View returns the records that are verified.
func (v *Verified) View() *view.View { return v.view }

// A replicaState changes whenever a replica gains an entry or loses a part.
type replicaState struct{ size, revision int64 }

func stateOf(s replica.State) replicaState { return replicaState{s.Size(), s.Revision} }

// A memory is what need not be done again until the replica changes.
type memory struct {
	// turn is held by whoever is verifying or running the checks, and guards the rest.
	turn chan struct{}
	// verified is the last state to pass, if any has.
	verified *replicaState
	checked  *Checked
}

// take waits for the turn, and returns what gives it back.
func (m *memory) take(ctx context.Context) (release func(), err error) {
	select {
	case m.turn <- struct{}{}:
		return func() { <-m.turn }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Verified verifies the replica, unless it has passed in its present state, and
// returns the verification's own error if it does not. v is one of this review's views.
func (r *Review) Verified(ctx context.Context, v *view.View, progress replica.Progress) (*Verified, error) {
	release, err := r.memory.take(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	state, passed, err := r.admit()
	if err == nil && !passed {
		err = r.Replica.Check(ctx, progress)
	}
	if err != nil {
		return nil, err
	}
	r.memory.verified = &state
	return &Verified{r, v}, nil
}

// admit refuses a replica that is damaged or locked, and says whether it has passed in its present state.
func (r *Review) admit() (state replicaState, passed bool, err error) {
	latest, err := r.View("")
	if err != nil {
		return state, false, err
	}
	state = stateOf(latest.State)
	return state, r.memory.verified != nil && *r.memory.verified == state, nil
}

// VerifyAgain verifies the replica whether or not it has passed already. See [replica.Replica.Check].
func (r *Review) VerifyAgain(ctx context.Context, progress replica.Progress, earlier ...evidence.Checkpoint) error {
	return r.verifyBy(ctx, func() error { return r.Replica.Check(ctx, progress, earlier...) })
}

// VerifyAndAudit is [Review.VerifyAgain], and checks every countersignature in the same pass.
func (r *Review) VerifyAndAudit(
	ctx context.Context, progress replica.Progress, earlier ...evidence.Checkpoint,
) (countersign.Report, error) {
	var audit countersign.Audit
	err := r.verifyBy(ctx, func() error {
		for {
			audit = countersign.Audit{}
			err := r.Replica.CheckEach(ctx, progress, audit.Add, earlier...)
			if !errors.Is(err, replica.ErrErasedMeanwhile) {
				return err
			}
		}
	})
	if err != nil {
		return countersign.Report{}, err
	}
	return audit.Finish(), nil
}

// verifyBy runs a verification in its turn, and remembers whether the replica passed.
func (r *Review) verifyBy(ctx context.Context, verify func() error) error {
	release, err := r.memory.take(ctx)
	if err != nil {
		return err
	}
	defer release()
	state := stateOf(r.Replica.State())
	r.memory.verified = nil
	if err := verify(); err != nil {
		return err
	}
	r.memory.verified = &state
	return nil
}

// Checked is a verified view, with the results of the reviewer's checks on it.
type Checked struct {
	*Verified
	Options checks.Options
	// Results are those of the review period, and All those of any date.
	Results, All checks.Results

	// matterIDs are kept once they have been read.
	matterIDs atomic.Pointer[[]uuid.UUID]
}

// Outside says how many results the review period leaves out, or returns "" if it leaves out none.
func (c *Checked) Outside() string {
	all, within := c.All.Count(), c.Results.Count()
	if all == within {
		return ""
	}
	return fmt.Sprintf("The review period leaves out %s on events dated outside it, with %s among them.",
		evidence.Count(all.Total()-within.Total(), "result", "results"),
		evidence.Count(all.Of(checks.Exception)-within.Of(checks.Exception), "exception or lead", "exceptions or leads"))
}

func (r *Review) checked(v *view.View, options checks.Options, all checks.Results) *Checked {
	return &Checked{Verified: &Verified{r, v}, Options: options, Results: checks.InPeriod(v, all), All: all}
}

// Check runs the checks on a view, under the engagement's period and thresholds with
// any others laid over those. If the replica has yet to be verified, one pass does both.
func (r *Review) Check(ctx context.Context, v *view.View, over checks.Thresholds, progress replica.Progress) (*Checked, error) {
	options, err := r.Options(over)
	if err != nil {
		return nil, err
	}
	release, err := r.memory.take(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	state, passed, err := r.admit()
	if err != nil {
		return nil, err
	}
	if last := r.memory.checked; passed && last != nil && last.answers(v, options) {
		return r.checked(v, options, last.All), nil
	}
	r.memory.checked = nil // The old results need not stay in memory beside the new.
	if r.HasOneView {
		v.ReleaseIndex()
	}
	run := checks.Run
	if passed {
		run = checks.RunOnVerified
	}
	results, err := run(ctx, v, options, progress)
	for errors.Is(err, replica.ErrErasedMeanwhile) {
		results, err = run(ctx, v, options, progress)
	}
	if err != nil {
		return nil, err
	}
	r.memory.verified, r.memory.checked = &state, r.checked(v, options, results)
	return r.memory.checked, nil
}

// answers reports whether running the checks on v would give these results again.
// A sync that brings nothing moves a view's clock on, and the finest deadline is in hours.
func (c *Checked) answers(v *view.View, options checks.Options) bool {
	was := c.view
	return was.Log.Size == v.Log.Size && stateOf(was.State) == stateOf(v.State) &&
		was.Now.Truncate(time.Minute).Equal(v.Now.Truncate(time.Minute)) && c.ranWith(options)
}

func (c *Checked) ranWith(options checks.Options) bool {
	return slices.Equal(c.Options.Fingerprints, options.Fingerprints) &&
		c.Options.From == options.From && c.Options.To == options.To && maps.Equal(c.Options.Thresholds, options.Thresholds)
}

// Options returns what the engagement brings to the checks, with some thresholds laid over its own.
func (r *Review) Options(over checks.Thresholds) (checks.Options, error) {
	engagement, err := r.Papers.Engagement()
	options := checks.Options{Thresholds: checks.Thresholds{}, From: engagement.From, To: engagement.To}
	maps.Copy(options.Thresholds, engagement.Thresholds)
	maps.Copy(options.Thresholds, over)
	given, givenErr := r.Papers.Fingerprints()
	for _, f := range given {
		options.Fingerprints = append(options.Fingerprints, checks.Fingerprint{User: f.User, Text: f.Text})
	}
	return options, errors.Join(cmp.Or(err, givenErr), options.Thresholds.Validate())
}

// SetThresholds keeps the reviewer's thresholds in the engagement.
func (r *Review) SetThresholds(thresholds checks.Thresholds) error {
	engagement, err := r.Papers.Engagement()
	if err != nil {
		return err
	}
	engagement.Thresholds = thresholds
	return r.Papers.SetEngagement(engagement)
}
