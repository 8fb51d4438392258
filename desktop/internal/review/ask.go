package review

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"io"
	"os"
	"path/filepath"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// A Write is anything that needs a step-up. It knows what it asks for, so that the log can be held to that.
type Write struct {
	// Terminal is the action, if it needs a step-up of its own.
	Terminal *record.Action
	// Key makes it safe to send again after a lost reply. Keep it across retries.
	Key  string
	Send func(context.Context, *client.Client, client.Authority) (client.Receipt, error)

	// Subject is the record of a terminal action.
	Subject uuid.UUID
	// version is the subject's, as the user saw it.
	version record.Time
	// token is the write's own step-up, if it already has one as part of a [Series].
	token string
	// ask says what the write asks for. It is called before each sending.
	ask func() (asked, error)
}

func asking(a asked) func() (asked, error) { return func() (asked, error) { return a, nil } }

// Act returns the write that takes an action on base, which is nil for a new record.
func Act(action *record.Action, base record.Record, patch []byte) Write {
	write := Write{Key: rand.Text()}
	write.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Write(ctx, by, action, base, patch)
	}
	write.ask = asking(asked{Acts: []askedAct{askFor(action, base, patch)}})
	if action.Terminal {
		write.Terminal, write.Subject, write.version = action, base.Base().ID, base.Base().UpdatedAt
	}
	return write
}

// Attach returns the write that attaches the file at path to base.
func Attach(base record.Record, path string) Write {
	ask := func() (asked, error) {
		file, size, err := openAttachment(path)
		if err != nil {
			return asked{}, err
		}
		defer file.Close()
		digest := sha256.New()
		_, err = io.Copy(digest, io.LimitReader(file, size))
		act := askFor(record.KindOf(base).Action(record.Attach), base, nil)
		act.File = evidence.Attachment{Name: filepath.Base(path), SHA256: evidence.Hash(digest.Sum(nil)), Size: size}
		return asked{Acts: []askedAct{act}}, err
	}
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		file, size, err := openAttachment(path)
		if err != nil {
			return client.Receipt{}, err
		}
		defer file.Close()
		return c.Attach(ctx, by, base, filepath.Base(path), io.NewSectionReader(file, 0, size))
	}
	return Write{Key: rand.Text(), Send: send, ask: ask}
}

func openAttachment(path string) (_ *os.File, size int64, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() || info.Size() > record.MaxAttachmentSize {
		return nil, 0, refusal.New(refusal.TooLarge, "An attachment is a file of at most 50 MB.")
	}
	file, err := os.Open(path)
	return file, info.Size(), err
}

// Invite returns the write that makes an account and its profile.
func Invite(invitation api.Invitation) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Invite(ctx, by, invitation)
	}
	return Write{Key: rand.Text(), Send: send, ask: asking(asked{Acts: []askedAct{
		askFor(record.Users.Action(record.Invite), nil, invitation.User),
		askFor(record.Profiles.Action(record.Create), nil, invitation.Profile),
	}})}
}

// Import returns the write that imports a file's records.
func Import(kind *record.Kind, file api.Import) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Import(ctx, by, kind, file)
	}
	return Write{Key: rand.Text(), Send: send, ask: asking(asked{Import: &askedImport{kind.Name, file}})}
}

// ChangePassword returns the write that changes the user's own password.
func ChangePassword(change api.PasswordChange) Write {
	event := askedEvent{Action: record.ActionPasswordChange}
	return accessWrite(event, func(ctx context.Context, c *client.Client, by client.Authority) error {
		return c.ChangePassword(ctx, by, change)
	})
}

// NewRecoveryCodes returns the write that replaces the user's own recovery codes, and leaves the new ones in codes.
func NewRecoveryCodes(codes *[]string) Write {
	event := askedEvent{Action: record.ActionNewRecovery}
	return accessWrite(event, func(ctx context.Context, c *client.Client, by client.Authority) (err error) {
		*codes, err = c.NewRecoveryCodes(ctx, by)
		return err
	})
}

// Revoke returns the write that ends a session or a replica, or removes a passkey or a linked identity.
func Revoke(kind api.DeviceKind, id uuid.UUID) Write {
	event := askedEvent{Action: kind.RevokeAction()}
	if kind == api.Replicas {
		event.Replica = id.String()
	}
	return accessWrite(event, func(ctx context.Context, c *client.Client, by client.Authority) error {
		return c.Revoke(ctx, by, kind, id)
	})
}

// accessWrite returns a write that changes no record, and is logged as an event of the user's access.
func accessWrite(event askedEvent, request func(context.Context, *client.Client, client.Authority) error) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return client.Receipt{}, request(ctx, c, by)
	}
	return Write{Key: rand.Text(), Send: send, ask: asking(asked{Event: event})}
}
