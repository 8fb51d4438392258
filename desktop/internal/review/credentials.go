package review

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/browser"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// Credentials are what a user gives to sign in or step up.
type Credentials struct {
	Password, Code string
	// Browser, if set, is used instead: there the user shows a passkey, or goes to their firm's provider.
	Browser browser.Opener
}

// ErrNoProof wraps each failure to hear from the browser. Nothing has been sent to the server.
var ErrNoProof = errors.New("you were not confirmed")

// SignIn returns the request that signs an account in at c's server.
func (t Credentials) SignIn(ctx context.Context, c *client.Client, firm, email string) (api.SignIn, error) {
	proof, err := t.prove(ctx, browser.Visit{Server: c.URL(), Firm: firm, Email: email, For: api.ToSignIn})
	return api.SignIn{Firm: firm, Email: email, Password: t.Password, Code: t.Code, Proof: proof}, err
}

// StepUp returns req with the credentials in it.
func (t Credentials) StepUp(
	ctx context.Context, c *client.Client, firm, email string, req api.StepUp,
) (_ api.StepUp, err error) {
	req.Password, req.Code = t.Password, t.Code
	req.Proof, err = t.prove(ctx, browser.Visit{Server: c.URL(), Firm: firm, Email: email, For: api.ToStepUp})
	return req, err
}

func (t Credentials) prove(ctx context.Context, visit browser.Visit) (*api.Proof, error) {
	if t.Browser == nil {
		return nil, nil
	}
	proof, err := visit.Prove(ctx, t.Browser)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoProof, err)
	}
	return proof, nil
}

// SetUp sends the user to their browser, to add a passkey or to link their identity at the firm's provider.
func (r *Review) SetUp(what api.Errand, open browser.Opener) error {
	c, err := r.Client()
	if err != nil {
		return err
	}
	account := r.Replica.State().Settings.Account
	return browser.Visit{Server: c.URL(), Firm: account.Firm, Email: account.Email, For: what}.Send(open)
}

// SetSignInSettings returns the write that changes how the firm's users sign in.
func SetSignInSettings(settings api.SignInSettings) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) error {
		return c.SetSignInSettings(ctx, by, settings)
	}
	event := askedEvent{Action: record.ActionSetSignInPolicy, Policy: settings.SignInPolicy}
	// With nothing required, the server keeps no exception to it.
	if settings.SSORequiredOf == record.Nobody {
		event.Policy.EmergencyAdmin = uuid.Nil
	}
	return accessWrite(event, send)
}
