package workspace

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// A Write is anything that needs a step-up.
type Write struct {
	// Terminal is the action, and Subject its record, if it needs a step-up of its own.
	Terminal *record.Action
	Subject  uuid.UUID
	// Key makes it safe to send again after a lost reply. Keep it across retries.
	Key string
	// Send makes the request. A receipt with a Seq of 0 names no entry to look for.
	Send func(context.Context, *client.Client, client.Authority) (client.Receipt, error)
}

// NewWrite returns an ordinary write with a fresh key.
func NewWrite(send func(context.Context, *client.Client, client.Authority) (client.Receipt, error)) Write {
	return Write{Key: rand.Text(), Send: send}
}

// Act returns the write that takes an action on base, which is nil for a new record.
func Act(action *record.Action, base record.Record, patch []byte) Write {
	write := NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Write(ctx, by, action, base, patch)
	})
	if action.Terminal {
		write.Terminal, write.Subject = action, base.Base().ID
	}
	return write
}

// Attach returns the write that attaches the file at path to base.
func Attach(base record.Record, path string) Write {
	return NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (none client.Receipt, err error) {
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		if info, err := file.Stat(); err != nil {
			return none, err
		} else if !info.Mode().IsRegular() || info.Size() > record.MaxAttachmentSize {
			return none, refusal.New(refusal.TooLarge, "An attachment is a file of at most 50 MB.")
		}
		return c.Attach(ctx, by, base, filepath.Base(path), file)
	})
}

// Import returns the write that imports a file's records.
func Import(kind *record.Kind, file api.Import) Write {
	return NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		return c.Import(ctx, by, kind, file)
	})
}

// ErrStepUp is returned for a write that needs credentials, and was given none.
var ErrStepUp = errors.New("this write needs your password and a fresh code")

// ErrUnconfirmed wraps the error of a write that the server says it made, but
// that the replica has not yet seen. It must not be made again.
var ErrUnconfirmed = errors.New("the server accepted the change, but it is not yet in your verified copy")

// The server allows five minutes. The margin is for the request to get there.
const stepUpGood = 4*time.Minute + 30*time.Second

func (w *Workspace) keepStepUp(token string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stepUp, w.stepUpEnds = token, time.Now().Add(stepUpGood)
}

func (w *Workspace) token(ctx context.Context, c *client.Client, write Write, typed *Credentials) (string, error) {
	if typed == nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		if write.Terminal != nil || w.stepUp == "" || time.Now().After(w.stepUpEnds) {
			return "", ErrStepUp
		}
		return w.stepUp, nil
	}
	req := api.StepUp{Password: typed.Password, Code: typed.Code}
	if write.Terminal != nil {
		req.Action, req.SubjectID = write.Terminal.Name(), write.Subject
	}
	token, err := c.StepUp(ctx, req)
	if err == nil && write.Terminal == nil {
		w.keepStepUp(token.Token)
	}
	return token.Token, err
}

// Do sends a write, syncs, and finds the write's own entry among the verified ones.
// With nil credentials it uses the step-up in hand, or returns [ErrStepUp].
func (w *Workspace) Do(ctx context.Context, write Write, typed *Credentials) (receipt client.Receipt, err error) {
	c, err := w.Client()
	if err != nil {
		return receipt, err
	}
	token, err := w.token(ctx, c, write, typed)
	if err != nil {
		return receipt, err
	}
	receipt, err = write.Send(ctx, c, client.Authority{StepUp: token, IdempotencyKey: write.Key})
	if refusal.Of(err).Code == refusal.StepUpRequired && typed == nil {
		w.keepStepUp("")
		return receipt, ErrStepUp
	} else if err != nil {
		return receipt, err
	}
	if err = w.Sync(ctx, nil); err == nil && receipt.Seq > 0 {
		err = w.confirm(receipt)
	}
	if err != nil {
		return receipt, fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	}
	return receipt, nil
}

func (w *Workspace) confirm(receipt client.Receipt) error {
	entry, err := w.Replica.Log().Entry(receipt.Seq)
	if err != nil || receipt.Record == nil {
		return err
	}
	logged, _ := view.Decode(entry)
	if logged == nil || string(record.Encode(logged)) != string(record.Encode(receipt.Record)) ||
		entry.Parsed.ActorUserID != w.Replica.State().Settings.Account.UserID {
		return fmt.Errorf("entry %s, which it named, is not that change", evidence.Number(receipt.Seq))
	}
	return nil
}
