package review_test

import (
	"errors"
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

func TestMain(m *testing.M) { servertest.Main(m) }

const passphrase = "example passphrase"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// A firm is a tenant of a real server.
type firm struct {
	*servertest.Firm
	server *servertest.Server
	t      *testing.T
}

func newFirm(t *testing.T) firm {
	t.Parallel()
	server := servertest.Start(t)
	return firm{server.NewFirm("example"), server, t}
}

func credentials(a servertest.Account) *review.Credentials {
	return &review.Credentials{Password: a.Password, Code: a.Code()}
}

func (f firm) enrol(a servertest.Account) *review.Enrolment {
	f.t.Helper()
	enrolment, err := review.Enrol(f.t.Context(), client.Server{URL: f.server.URL}, f.Slug, a.Email, *credentials(a))
	must(f.t, err)
	return enrolment
}

// A laptop is a user's synced replica.
type laptop struct {
	*review.Review
	account servertest.Account
	t       *testing.T
}

func (f firm) laptop(a servertest.Account) laptop {
	f.t.Helper()
	w, err := f.enrol(a).Start(f.t.Context(), f.t.TempDir(), passphrase, f.Key, nil, nil)
	must(f.t, err)
	f.t.Cleanup(func() { must(f.t, w.Close()) })
	return laptop{w, a, f.t}
}

// try makes a write as the window does, stepping up only if it has to.
func (l laptop) try(write review.Write) (client.Receipt, error) {
	receipt, err := l.Do(l.t.Context(), write, nil)
	if errors.Is(err, review.ErrStepUp) {
		return l.Do(l.t.Context(), write, credentials(l.account))
	}
	return receipt, err
}

func (l laptop) do(write review.Write) record.Record {
	l.t.Helper()
	receipt, err := l.try(write)
	must(l.t, err)
	return receipt.Record
}

func (l laptop) latest() *view.View {
	l.t.Helper()
	v, err := l.View("")
	must(l.t, err)
	return v
}

func (l laptop) sync() {
	l.t.Helper()
	must(l.t, l.Sync(l.t.Context(), nil))
}

func act(r record.Record, verb, patch string) review.Write {
	return review.Act(record.KindOf(r).Action(verb), r, []byte(patch))
}

func newAR(name string) review.Write {
	return review.Act(record.ARs.Action(record.Create), nil, fmt.Appendf(nil, `{"legalName":%q,"type":"AR"}`, name))
}
