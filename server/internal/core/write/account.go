package write

import (
	"context"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Letter tells a user of a link.
type Letter struct {
	UserID            uuid.UUID
	Name, Email, Firm string
	Purpose           api.Purpose
	Link              string
	// Slug is the firm's name for signing in.
	Slug string
	// Deadlines are the lines of a [Reminder], which has no link.
	Deadlines []string
}

// Reminder is the purpose of a digest of deadlines.
const Reminder api.Purpose = "reminder"

// LinkPath is where the portal serves links. The token follows it.
const LinkPath = "/portal/link/"

// Invite makes an account and its profile, and sends the link that sets it up.
func (w *Writer) Invite(ctx context.Context, c *auth.Caller, authority Authority, in api.Invitation) (Result, error) {
	asked := attempt{Authority: authority, action: "user." + record.Invite, content: [][]byte{in.User, in.Profile}}
	return w.transact(ctx, c, c.Scope(), asked, func(tx *store.LogTx) (Result, error) {
		result, err := w.Enrol(tx, c, authority, in)
		if err != nil {
			return result, err
		}
		held, err := w.holdInvitation(tx, c, authority, result.Record.(*record.User))
		if err == nil && !held {
			result.Link, err = w.followUp(tx, result)
		}
		return result, err
	})
}

// Enrol makes an invited user and their profile, and returns the user.
func (w *Writer) Enrol(tx *store.LogTx, c *auth.Caller, authority Authority, in api.Invitation) (Result, error) {
	result, err := w.Apply(tx, c, Request{Authority: authority, Kind: record.Users, Verb: record.Invite, Patch: in.User})
	if err != nil {
		return result, err
	}
	_, err = w.Apply(tx, c, Request{
		Authority: authority, Kind: record.Profiles, Verb: record.Create,
		Patch: in.Profile, newID: result.Record.Base().ID,
	})
	return result, err
}

// Accept follows an invitation or a reset.
func (w *Writer) Accept(ctx context.Context, req api.Acceptance, client auth.Client) (api.Accepted, error) {
	return w.Guard.Accept(ctx, req, client, w.accepted)
}

func (w *Writer) accepted(tx *store.LogTx, link auth.Link) error {
	// A user who is readmitted after a restore follows an invitation, but is active already.
	if link.Purpose != api.Promotion && (link.Purpose != api.Join || link.User.Status == record.Active) {
		return nil
	}
	return w.Activate(tx, link.Caller)
}

// Activate records that the user, whose credentials have been set, accepts their invitation.
func (w *Writer) Activate(tx *store.LogTx, c *auth.Caller) error {
	_, err := w.Apply(tx, c, Request{Kind: record.Users, ID: c.ID, Verb: record.AcceptInvitation, byLink: true})
	return err
}

// followUp does what an action on an account means for its links and credentials.
func (w *Writer) followUp(tx *store.LogTx, done Result) (link string, err error) {
	id := done.Record.Base().ID
	if done.Action.Verb == record.Erase {
		if err := tx.RefuseOnHold(); err != nil {
			return "", err
		}
		if err := auth.Forget(tx, id); err != nil {
			return "", err
		}
		return "", tx.EraseUser(id, done.Seq)
	}
	user, ok := done.Record.(*record.User)
	if !ok {
		return "", nil
	}
	if err := auth.KeepEmergencyAdmin(tx, user); err != nil {
		return "", err
	}
	switch done.Action.Verb {
	case record.Invite, record.Reinvite, record.Promote:
		if user.InvitedAs != "" {
			return w.sendLink(tx, user, api.Promotion)
		}
		return w.sendLink(tx, user, api.Join)
	case record.ResetPassword:
		return w.sendLink(tx, user, api.Reset)
	case record.ResetTOTP:
		// With the authenticator gone, a reset link that is still out would need no second factor.
		if err := auth.DropLinks(tx, id); err != nil {
			return "", err
		}
		if err := auth.RemoveTOTP(tx, id); err != nil {
			return "", err
		}
		return w.sendLink(tx, user, api.Authenticator)
	case record.RevokeInvitation, record.OffBoard, record.Suspend:
		return "", auth.DropLinks(tx, id)
	}
	return "", nil
}

// sendLink returns the link only if it cannot be posted.
func (w *Writer) sendLink(tx *store.LogTx, user *record.User, purpose api.Purpose) (string, error) {
	token, err := w.Guard.IssueLink(tx, user, purpose)
	if err != nil {
		return "", err
	}
	holder, err := auth.CallerFor(tx.Tx, user.ID, auth.Client{})
	if err != nil {
		return "", err
	}
	if holder.Passwordless && purpose == api.Authenticator {
		return "", nil // Their passkeys have gone, and they have no authenticator to replace.
	} else if holder.Passwordless && purpose == api.Reset {
		return "", refusal.New(refusal.IllegalTransition, "This user has no password: they use single sign-on.")
	}
	if purpose == api.Reset && !holder.HasTOTP && user.NeedsTOTP(holder.Firm) {
		return "", errEnrolFirst
	}
	link := strings.TrimSuffix(w.PublicURL, "/") + LinkPath + token
	if w.QueueLetter == nil {
		return link, nil
	}
	return "", w.QueueLetter(tx, Letter{
		UserID: user.ID, Name: holder.Name, Email: holder.Email,
		Firm: holder.Firm.LegalName, Slug: holder.Slug, Purpose: purpose, Link: link,
	})
}

var errEnrolFirst = refusal.New(refusal.IllegalTransition,
	"This user has no authenticator, so a password reset would have no second factor. "+
		"If they have lost both, off-board them and invite them afresh.")

// RequestReset posts a reset link, at most one in five minutes, if the account can
// use one. What it returns does not say whether that was so.
func (w *Writer) RequestReset(ctx context.Context, req api.ResetRequest, client auth.Client) error {
	tenant, err := w.Store.TenantBySlug(ctx, strings.ToLower(strings.TrimSpace(req.Firm)))
	if err != nil {
		return err
	}
	c, _, err := w.Guard.Find(ctx, tenant, req.Email, client)
	if err != nil || c == nil || c.User.Barred(c.Firm, w.Store.Now()) != "" {
		return err
	}
	err = w.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		if recent, err := auth.LinkIssuedSince(tx, c.ID, api.Reset, tx.Now().Add(-5*time.Minute)); err != nil || recent {
			return err
		}
		_, err := tx.Append(store.AccessEntry(record.ActionResetRequest, c.Author, record.Facts{}))
		if err != nil || w.QueueLetter == nil {
			return err
		}
		_, err = w.sendLink(tx, c.User, api.Reset)
		return err
	})
	if refusal.Of(err).Code != "" {
		return nil
	}
	return err
}

// ChangePassword sets the caller's password, and ends their other sessions.
func (w *Writer) ChangePassword(ctx context.Context, c *auth.Caller, stepUp string, req api.PasswordChange) error {
	hash, err := w.Guard.NewPassword(ctx, c, req.Current, req.New)
	if err != nil {
		return err
	}
	return w.Store.Append(ctx, c.Scope(), func(tx *store.LogTx) error {
		return w.act(tx, c, stepUp, func() (store.Draft, error) {
			err := auth.SetPassword(tx, c.User, hash, c.SessionID)
			return store.AccessEntry(record.ActionPasswordChange, c.Author, record.Facts{}), err
		})
	})
}

// NewRecoveryCodes replaces the caller's recovery codes.
func (w *Writer) NewRecoveryCodes(ctx context.Context, c *auth.Caller, stepUp string) (codes []string, err error) {
	err = w.Store.Append(ctx, c.Scope(), func(tx *store.LogTx) error {
		return w.act(tx, c, stepUp, func() (_ store.Draft, err error) {
			codes, err = w.Guard.SetRecoveryCodes(tx, c.ID)
			return store.AccessEntry(record.ActionNewRecovery, c.Author, record.Facts{}), err
		})
	})
	return codes, err
}

// Revoke ends a device: one of the caller's or, for an admin, anyone's.
func (w *Writer) Revoke(ctx context.Context, c *auth.Caller, stepUp string, kind api.DeviceKind, id uuid.UUID) error {
	scope := c.Scope()
	if kind == api.Passkeys || kind == api.Identities {
		scope = store.Firm(c.Tenant) // Whether a way in is left depends on the firm's policy.
	}
	return w.Store.Append(ctx, scope, func(tx *store.LogTx) error {
		return w.act(tx, c, stepUp, func() (store.Draft, error) { return auth.Revoke(tx, c, kind, id) })
	})
}
