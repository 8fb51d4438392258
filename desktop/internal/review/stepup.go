package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// ErrStepUp is returned for a write that needs credentials, and was given none.
var ErrStepUp = errors.New("this write needs your password and a fresh code")

// The server allows five minutes. The margin is for the request to get there.
const stepUpGood = 4*time.Minute + 30*time.Second

func (r *Review) keepStepUp(token string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stepUp, r.stepUpEnds = token, time.Now().Add(stepUpGood)
}

// stepUpInHand returns the ordinary step-up, or "" if there is none that is still good.
func (r *Review) stepUpInHand() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Now().After(r.stepUpEnds) {
		return ""
	}
	return r.stepUp
}

// token returns the step-up with which to send a write.
func (r *Review) token(ctx context.Context, c *client.Client, write Write, typed *Credentials) (string, error) {
	switch inHand := r.stepUpInHand(); {
	case write.token != "":
		return write.token, nil
	case write.Terminal != nil:
		subject := api.ListedRecord{ID: write.Subject, Version: write.version}
		tokens, err := r.terminalTokens(ctx, c, typed, write.Terminal, subject)
		if err != nil {
			return "", err
		}
		return tokens[0], nil
	case typed == nil && inHand != "":
		return inHand, nil
	}
	token, err := r.stepUpWith(ctx, c, typed, api.StepUp{})
	return token.Token, err
}

// terminalTokens spends one code on a token for each record, and on a new ordinary step-up.
func (r *Review) terminalTokens(
	ctx context.Context, c *client.Client, typed *Credentials, action *record.Action, records ...api.ListedRecord,
) ([]string, error) {
	token, err := r.stepUpWith(ctx, c, typed, api.StepUp{List: &api.StepUpList{Action: action.Name(), Records: records}})
	switch {
	case knowsNoLists(err) && len(records) == 1:
		token, err = r.stepUpWith(ctx, c, typed, api.StepUp{Action: action.Name(), SubjectID: records[0].ID})
		return []string{token.Token}, err
	case knowsNoLists(err):
		return nil, errors.New("the firm's server is of release 0.1, which takes a code for each record: do one at a time")
	case err != nil:
		return nil, err
	case token.List == nil || len(token.List.Tokens) != len(records):
		return nil, fmt.Errorf("the server did not give a step-up for each of the %d records", len(records))
	}
	return token.List.Tokens, nil
}

// knowsNoLists reports whether err is how a server of release 0.1 refuses a list. It has not then used the code.
func knowsNoLists(err error) bool {
	return slices.ContainsFunc(refusal.Of(err).Details.Problems, func(p refusal.Problem) bool { return p.Field == "list" })
}

// stepUpWith asks for a step-up, and keeps it if it is an ordinary one. With no credentials it
// returns [ErrStepUp], unless the server is down or the session over: a code would then be wasted.
func (r *Review) stepUpWith(
	ctx context.Context, c *client.Client, typed *Credentials, req api.StepUp,
) (api.Token, error) {
	if typed == nil {
		_, err := c.Me(ctx)
		return api.Token{}, cmp.Or(err, ErrStepUp)
	}
	r.showCheckpoint(ctx, c)
	account := r.Replica.State().Settings.Account
	req, err := typed.StepUp(ctx, c, account.Firm, account.Email, req)
	if err != nil {
		return api.Token{}, err
	}
	token, err := c.StepUp(ctx, req)
	if err == nil && req.Action == "" {
		r.keepStepUp(token.Token)
	}
	return token, err
}
