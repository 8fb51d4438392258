package review

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// An Enrolment is a replica that the server has accepted, and whose key its owner has yet to.
type Enrolment struct {
	// Me.Firm.Key is only the server's word. Compare it through another channel.
	Me      api.Me
	account replica.Account
}

// Enrol signs in, and enrols this computer as a replica.
func Enrol(ctx context.Context, server client.Server, firm, email string, typed Credentials) (*Enrolment, error) {
	c, err := client.New(server)
	if err != nil {
		return nil, err
	}
	request, err := typed.SignIn(ctx, c, firm, email)
	if err != nil {
		return nil, err
	}
	request.Replica = &api.Enrolment{Name: replicaName()}
	me, err := c.SignIn(ctx, request)
	if err != nil {
		return nil, err
	}
	if me.Firm.Key.IsZero() {
		return nil, errors.New("the reply is not what a Counterfoil server sends: check the address")
	}
	return &Enrolment{Me: me, account: replica.Account{
		Server: server, Firm: me.Firm.Slug, Email: me.Email, UserID: me.UserID, Role: me.Role, Credentials: c.Credentials,
	}}, nil
}

func replicaName() string {
	host, _ := os.Hostname()
	return strings.TrimSpace(fmt.Sprintf("Counterfoil on %.60s", host))
}

// Create makes the replica in dir, pinned to the key that its owner trusts. It
// holds nothing until the first sync, which fails if that key does not vouch for the log.
func (e *Enrolment) Create(dir, passphrase string, key evidence.Key) (*Review, error) {
	if key.Tenant() != e.Me.Firm.ID {
		return nil, &evidence.Failure{Fault: evidence.WrongKey, Seq: evidence.NoSeq,
			Message: "The key that you gave is not this firm's."}
	}
	return create(dir, passphrase, key, replica.Settings{Account: e.account, Hold: e.Me.Role == record.Auditor})
}

// ErrNoServer is returned for an online act on a replica that was opened from a pack.
var ErrNoServer = errors.New("this replica was opened from a pack, and has no server")

// HasServer reports whether the replica was made from a server.
func (r *Review) HasServer() bool { return r.Replica.State().Settings.Account.Firm != "" }

// Client returns a client with the replica's saved session.
func (r *Review) Client() (*client.Client, error) {
	account := r.Replica.State().Settings.Account
	if account.Firm == "" {
		return nil, ErrNoServer
	}
	c, err := client.New(account.Server)
	if err != nil {
		return nil, err
	}
	c.Credentials = account.Credentials
	return c, nil
}

// NeedsSignIn reports whether err means only that the session has ended, or that
// the server has forgotten the replica. Signing in mends both.
func NeedsSignIn(err error) bool {
	code := refusal.Of(err).Code
	return code == refusal.Unauthenticated || code == refusal.ReplicaRequired
}

// SignIn starts a new session, and keeps it in the encrypted replica. A server that
// was restored may not know the replica, which then enrols again. Its pinned key
// stays, so the restored log must still extend the one that it holds.
func (r *Review) SignIn(ctx context.Context, typed Credentials) error {
	c, err := r.Client()
	if err != nil {
		return err
	}
	account := r.Replica.State().Settings.Account
	request, err := typed.SignIn(ctx, c, account.Firm, account.Email)
	if err != nil {
		return err
	}
	// A restore must not undo a revocation that the replica has heard of.
	if account.Ended == "" {
		request.Replica = &api.Enrolment{Name: replicaName(), Held: account.Credentials.Replica}
	}
	r.showCheckpoint(ctx, c)
	me, err := c.SignIn(ctx, request)
	if err != nil {
		return r.noteAccess(ctx, err)
	}
	r.keepStepUp("")
	return r.Replica.Configure(ctx, func(s *replica.Settings) {
		s.Account.Credentials, s.Account.Role = c.Credentials,
			me.Role
	})
}

// SignOut ends the session, here even if the server cannot be reached.
func (r *Review) SignOut(ctx context.Context) error {
	c, err := r.Client()
	if err != nil {
		return err
	}
	if err = c.SignOut(ctx); NeedsSignIn(err) {
		err = nil
	}
	r.keepStepUp("")
	return errors.Join(err, r.Replica.Configure(ctx, func(s *replica.Settings) { s.Account.Credentials = c.Credentials }))
}

// Sync brings the replica up to its server, and countersigns any write that still needs it.
// See [replica.Replica.Sync] and [NeedsSignIn].
func (r *Review) Sync(ctx context.Context, progress replica.Progress) error {
	c, err := r.Client()
	if err != nil {
		return err
	}
	if err := r.pull(ctx, c, progress); err != nil {
		return err
	}
	r.countersign(ctx, c, nil)
	return nil
}

func (r *Review) pull(ctx context.Context, c *client.Client, progress replica.Progress) error {
	sync := r.syncFrom
	if r.Replica.State().Size() == 0 {
		sync = r.firstSync
	}
	err := r.noteAccess(ctx, sync(ctx, c, progress))
	if mayHaveGoneBack(err) {
		r.showCheckpoint(ctx, c)
	}
	// A server that could not be reached is not worth a second wait.
	if !errors.Is(err, client.ErrOffline) {
		r.noteIncident(ctx, c)
	}
	return err
}

// noteIncident keeps the server's word on its own integrity, and on its mail. With no answer, its last word stands.
func (r *Review) noteIncident(ctx context.Context, c *client.Client) {
	me, err := c.Me(ctx)
	incident, known := fmt.Sprintf("%.500s", me.Incident), r.Replica.State().Settings.Account
	if err != nil || incident == known.Incident && me.Undelivered == known.Undelivered {
		return
	}
	// If this fails, the next sync tries again.
	_ = r.Replica.Configure(ctx, func(s *replica.Settings) {
		s.Account.Incident, s.Account.Undelivered = incident, me.Undelivered
	})
}

// noteAccess remembers whether the firm has ended the user's access, and returns err.
func (r *Review) noteAccess(ctx context.Context, err error) error {
	var ended string
	if refused := refusal.Of(err); refused.Code == refusal.AccessEnded || refused.Code == refusal.ReplicaRevoked {
		ended = refused.Message
	} else if err != nil {
		return err
	}
	if ended == r.Replica.State().Settings.Account.Ended {
		return err
	}
	return errors.Join(err, r.Replica.Configure(ctx, func(s *replica.Settings) { s.Account.Ended = ended }))
}

// AcceptLoss records that the owner accepts the log.loss events with the given seqs.
func (r *Review) AcceptLoss(ctx context.Context, seqs ...int64) error {
	if len(seqs) == 0 {
		return nil
	}
	return r.Replica.Configure(ctx, func(s *replica.Settings) {
		s.AcceptLoss = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.AcceptLoss, seqs))))
	})
}
