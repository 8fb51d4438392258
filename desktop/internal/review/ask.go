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
	token   string
	confirm func(confirmation) error
}

// Act returns the write that takes an action on base, which is nil for a new record.
func Act(action *record.Action, base record.Record, patch []byte) Write {
	write := Write{Key: rand.Text()}
	write.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Write(ctx, by, action, base, patch)
	}
	write.confirm = func(c confirmation) error { return c.act(c.receipt.Seq, action, base, patch, record.Facts{}) }
	if action.Terminal {
		write.Terminal, write.Subject, write.version = action, base.Base().ID, base.Base().UpdatedAt
	}
	return write
}

// Attach returns the write that attaches the file at path to base.
func Attach(base record.Record, path string) Write {
	sent := evidence.Attachment{Name: filepath.Base(path)}
	send := func(ctx context.Context, c *client.Client, by client.Authority) (none client.Receipt, err error) {
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return none, err
		}
		if !info.Mode().IsRegular() || info.Size() > record.MaxAttachmentSize {
			return none, refusal.New(refusal.TooLarge, "An attachment is a file of at most 50 MB.")
		}
		digest := sha256.New()
		if sent.Size, err = io.Copy(digest, file); err != nil {
			return none, err
		}
		sent.SHA256 = evidence.Hash(digest.Sum(nil))
		return c.Attach(ctx, by, base, sent.Name, io.NewSectionReader(file, 0, sent.Size))
	}
	return Write{Key: rand.Text(), Send: send, confirm: func(c confirmation) error {
		return c.act(c.receipt.Seq, record.KindOf(base).Action(record.Attach), base, nil, record.Facts{File: sent})
	}}
}

// Invite returns the write that makes an account and its profile.
func Invite(invitation api.Invitation) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Invite(ctx, by, invitation)
	}
	return Write{Key: rand.Text(), Send: send, confirm: func(c confirmation) error {
		if err := c.act(c.receipt.Seq, record.Users.Action(record.Invite), nil, invitation.User, record.Facts{}); err != nil {
			return err
		}
		return c.act(c.receipt.Seq+1, record.Profiles.Action(record.Create), nil, invitation.Profile, record.Facts{})
	}}
}

// Import returns the write that imports a file's records.
func Import(kind *record.Kind, file api.Import) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Import(ctx, by, kind, file)
	}
	return Write{Key: rand.Text(), Send: send, confirm: func(c confirmation) error { return c.imported(kind, file) }}
}

// ChangePassword returns the write that changes the user's own password.
func ChangePassword(change api.PasswordChange) Write {
	return accessWrite(record.ActionPasswordChange, func(ctx context.Context, c *client.Client, by client.Authority) error {
		return c.ChangePassword(ctx, by, change)
	})
}

// Revoke returns the write that ends a session or a replica.
func Revoke(kind api.DeviceKind, id uuid.UUID) Write {
	action := record.ActionRevokeSession
	if kind == api.Replicas {
		action = record.ActionRevokeReplica
	}
	return accessWrite(action, func(ctx context.Context, c *client.Client, by client.Authority) error {
		return c.Revoke(ctx, by, kind, id)
	})
}

// accessWrite returns a write that changes no record, and is logged as an event of the user's access.
func accessWrite(action string, request func(context.Context, *client.Client, client.Authority) error) Write {
	send := func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return client.Receipt{}, request(ctx, c, by)
	}
	return Write{Key: rand.Text(), Send: send, confirm: func(c confirmation) error { return c.event(action) }}
}
