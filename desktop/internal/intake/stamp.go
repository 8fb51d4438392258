package intake

import (
	"context"
	"errors"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/tsa"
)

// Stamp has an authority stamp the intake as it stands, and seals the token into it.
func Stamp(ctx context.Context, r *replica.Replica, authority tsa.Authority) (none evidence.Stamped, err error) {
	state := r.State()
	der, token, err := authority.Stamp(ctx, state.Checkpoint.Digest())
	if err != nil {
		return none, err
	}
	data, err := json.Marshal(evidence.Stamp{Authority: authority.Name(), Checkpoint: state.Checkpoint, Token: der})
	if err != nil {
		return none, err
	}
	body, err := evidence.NewBody(data, nil)
	if err != nil {
		return none, err
	}
	// The entry takes the last delivery's date, since an intake shows nothing after that. The token has its own.
	s := newSpool(state.Key.Tenant(), state.Log, state.Log.Through)
	e := evidence.Event{
		Action: evidence.ActionTimestamp, ActorRole: evidence.RoleSystem, At: s.now,
		SubjectType: evidence.SubjectLog, SubjectID: s.chain.Tenant, ARSeq: evidence.NoSeq, StepUpSeq: evidence.NoSeq,
	}
	_, err = s.writer.Write(s.chain.Append(&e, body, nil).AppendLines(nil))
	if err := errors.Join(err, s.writer.Close()); err != nil {
		return none, err
	}
	if err := (&Draft{spool: s}).Seal(ctx, r, nil); err != nil {
		return none, err
	}
	return evidence.Stamped{Authority: token.Authority, Size: state.Size(), At: token.At}, nil
}
