package review_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// replaced is the write that was asked for, answered by a server that made another, and then told this story.
func replaced(asked, made review.Write, story func(*client.Receipt)) review.Write {
	asked.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		receipt, err := made.Send(ctx, c, by)
		if err == nil && story != nil {
			story(&receipt)
		}
		return receipt, err
	}
	return asked
}

// ignored is the write that was asked for, answered by a server that wrote nothing.
func ignored(asked review.Write, receipt client.Receipt) review.Write {
	asked.Send = func(context.Context, *client.Client, client.Authority) (client.Receipt, error) { return receipt, nil }
	return asked
}

func importOf(names ...string) review.Write {
	file := api.Import{Source: "ars.csv"}
	for _, name := range names {
		file.Records = append(file.Records, jsontext.Value(`{"legalName":"`+name+`","type":"AR","status":"pending-appointment"}`))
	}
	return review.Import(record.ARs, file)
}

func signInPolicy(passkeys bool) review.Write {
	policy := record.SignInPolicy{SSORequiredOf: record.Nobody, EmergencyAdmin: uuid.Max, AdminsNeedPasskeys: passkeys}
	return review.SetSignInSettings(api.SignInSettings{SignInPolicy: policy})
}

func TestAWriteIsHeldToWhatWasAsked(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	earlier, err := admin.try(newAR("Example Earlier Ltd"))
	must(t, err)
	other := admin.do(newAR("Example Other Ltd"))
	contract, forgery := filepath.Join(t.TempDir(), "contract.txt"), filepath.Join(t.TempDir(), "contract.txt")
	must(t, errors.Join(os.WriteFile(contract, []byte("Signed"), 0o600), os.WriteFile(forgery, []byte("Forged"), 0o600)))
	attach := review.Attach(earlier.Record, contract)
	attachAnother := attach
	attachAnother.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		if _, err := attach.Send(ctx, c, client.Authority{}); err == nil {
			t.Error("a write with no step-up was accepted")
		}
		return review.Attach(earlier.Record, forgery).Send(ctx, c, by)
	}
	one := "Example One Ltd"

	for _, c := range []struct {
		name  string
		write review.Write
		says  string
	}{
		{"another value", replaced(newAR(one), newAR("Example Two Ltd"), nil), "differs from what you asked for, in “Legal name”"},
		{"another record", replaced(act(earlier.Record, record.Update, `{"contactName":"A"}`),
			act(other, record.Update, `{"contactName":"A"}`), nil), "is not that change"},
		{"another file", attachAnother, "differs from what you asked for"},
		{"a receipt that belies the log", replaced(newAR(one), newAR(one),
			func(r *client.Receipt) { r.Record.(*record.AR).LegalName = "Example Two Ltd" }), "the server's own reply"},
		{"a receipt for position 0", replaced(newAR(one), newAR(one), func(r *client.Receipt) { r.Seq = 0 }), "entry 0"},
		{"the receipt of an earlier write", ignored(newAR("Example Earlier Ltd"), earlier), "before the change was sent"},
		{"an import with a row changed", replaced(importOf("Example A Ltd", "Example B Ltd"),
			importOf("Example A Ltd", "Example C Ltd"), nil), "the log has 1 as you sent them"},
		{"an import with a row left out", replaced(importOf("Example D Ltd", "Example E Ltd"),
			importOf("Example D Ltd"), nil), "skipped"},
		{"another sign-in policy", replaced(signInPolicy(true), signInPolicy(false), nil), "the log has no such"},
		{"a change of password", ignored(review.ChangePassword(api.PasswordChange{}), client.Receipt{}), "the log has no"},
	} {
		if _, err := admin.try(c.write); !errors.Is(err, review.ErrDiffers) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want a refusal to sign and %q", c.name, err, c.says)
		}
	}
	admin.do(importOf("Example F Ltd", "Example G Ltd"))
	admin.do(signInPolicy(false))
}

func TestAWriteWithNoSyncAfterItIsUnconfirmed(t *testing.T) {
	f := newFirm(t)
	admin, write := f.laptop(f.Admin), newAR("Example Mortgages Ltd")
	_, err := admin.try(replaced(write, write, func(*client.Receipt) { f.server.Stop() }))
	equal(t, "unconfirmed and offline", errors.Is(err, review.ErrUnconfirmed) && errors.Is(err, client.ErrOffline), true)
	equal(t, "ARs shown", admin.latest().Count(record.ARs, uuid.Nil), 0)
}
