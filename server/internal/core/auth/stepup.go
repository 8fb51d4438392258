package auth

import (
	"context"
	"crypto/hmac"
	"encoding/base64"
	"errors"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Grant is what a step-up token says. The token carries it under a MAC that is
// bound to the session, so checking one needs no query and none can be planted.
type Grant struct {
	// Seq is the auth.step-up event.
	Seq     int64     `json:"seq"`
	Expires time.Time `json:"expires"`
	// Action and Subject are set for a terminal action.
	Action  string    `json:"action,omitzero"`
	Subject uuid.UUID `json:"subject,omitzero"`
	// Version is set if the grant is good only for the record as it then stood.
	Version record.Time `json:"version,omitzero"`
}

// StepUp checks the password and a fresh code, or a proof, and issues a token.
func (g *Guard) StepUp(ctx context.Context, c *Caller, req api.StepUp) (token api.Token, err error) {
	if action := record.Named(req.Action); req.Action != "" && (action == nil || !action.Terminal) {
		return token, refusal.Field("action",
			"%.60q is not a terminal action. Leave action out for an ordinary step-up.", req.Action)
	} else if (action == nil) != (req.SubjectID == uuid.Nil) {
		return token, refusal.Field("subjectId", "A terminal step-up needs both the action and the record's id.")
	}
	if err := checkList(req); err != nil {
		return token, err
	}
	issue := func(tx *store.LogTx) (err error) {
		if token, err = g.Issue(tx, c, req.Action, req.SubjectID); err != nil {
			return err
		}
		if token.List, err = g.issueList(tx, c, req.List); err != nil {
			return err
		}
		return g.countStepUp(tx, c, true)
	}
	if req.Proof != nil {
		err = g.stepUpWithProof(ctx, c, *req.Proof, issue)
		return token, err
	}
	matches, err := g.matches(ctx, c, req.Password)
	if err != nil {
		return token, err
	}
	err = g.attempt(ctx, c.Tenant, c.Email, func(tx *store.LogTx) error {
		if err := g.prove(tx, c, matches, req.Code); err != nil {
			return err
		}
		if err := admit(tx, c, c.byPassword(), api.ToStepUp); err != nil {
			return err
		}
		return issue(tx)
	}, func(tx *store.LogTx, why refusal.Code) error {
		_, err := tx.Append(store.AccessEntry(record.ActionStepUpFailed, c.Author, record.Facts{Refusal: string(why)}))
		if err != nil || why != refusal.BadCredentials {
			return err
		}
		return g.countStepUp(tx, c, false)
	})
	if errors.Is(err, errBadCredentials) {
		err = refusal.New(refusal.BadCredentials,
			"The password or code is wrong. %d failures in a row lock the account for an hour.", g.Limits.FailedStepUps)
	}
	return token, err
}

// Issue logs a step-up whose credentials have been checked, and returns its token.
func (g *Guard) Issue(tx *store.LogTx, c *Caller, action string, subject uuid.UUID) (api.Token, error) {
	return g.issue(tx, c, record.Facts{Action: action, SubjectID: subject}, record.Listing{})
}

func (g *Guard) issue(tx *store.LogTx, c *Caller, facts record.Facts, listing record.Listing) (api.Token, error) {
	now := tx.Now()
	draft := store.StepUpEntry(c.Author, facts, listing)
	draft.At = now
	seq, err := tx.Append(draft.With(c.proved))
	if err != nil {
		return api.Token{}, err
	}
	grant := Grant{Seq: seq, Expires: now.Add(StepUpLifetime), Action: facts.Action, Subject: facts.SubjectID,
		Version: listing.Version}
	text, err := json.Marshal(grant)
	payload := base64.RawURLEncoding.EncodeToString(text)
	return api.Token{Token: payload + "." + g.tokenMAC(c, payload), ExpiresAt: record.At(grant.Expires)}, err
}

func (g *Guard) tokenMAC(c *Caller, payload string) string {
	return base64.RawURLEncoding.EncodeToString(g.Store.Keys.MAC("step-up", c.Tenant[:],
		c.ID[:], c.SessionID[:], []byte(payload)))
}

// Grant returns what a token says, if it is this session's and still good at the given time.
func (g *Guard) Grant(c *Caller, token string, now time.Time) (grant Grant, err error) {
	payload, mac, _ := strings.Cut(token, ".")
	text, _ := base64.RawURLEncoding.DecodeString(payload)
	switch {
	case token == "":
		err = refusal.New(refusal.StepUpRequired, "Every write needs a step-up: confirm your password and code first.")
	case !hmac.Equal([]byte(mac), []byte(g.tokenMAC(c, payload))) || json.Unmarshal(text, &grant) != nil:
		err = refusal.New(refusal.StepUpRequired, "That step-up token was not issued to this session. Step up again.")
	case now.After(grant.Expires):
		err = refusal.New(refusal.StepUpRequired, "That step-up is over five minutes old. Step up again.")
	}
	return grant, err
}

// Ordinary refuses a grant that was issued for a terminal action.
func (grant Grant) Ordinary() error {
	if grant.Action != "" {
		return refusal.New(refusal.StepUpRequired, "That step-up was issued for %s alone. Step up again.", grant.Action)
	}
	return nil
}

// Spend uses the grant for a terminal action, once. If the transaction fails, it is not spent.
func (grant Grant) Spend(tx *store.LogTx, action string, subject uuid.UUID) error {
	if grant.Action != action || grant.Subject != subject {
		return refusal.New(refusal.StepUpRequired,
			"%s cannot be undone, and needs a step-up of its own for this record.", action)
	}
	fresh, err := tx.Exec(`INSERT INTO spent_step_ups (tenant_id, seq) VALUES ($1, $2) ON CONFLICT DO NOTHING`,
		tx.Scope.Tenant, grant.Seq)
	if err == nil && fresh == 0 {
		return refusal.New(refusal.StepUpRequired, "That step-up has been used. Step up again.")
	}
	return err
}
