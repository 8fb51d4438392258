package mail_test

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An office is a server whose own loop is stopped, so that the test says when letters go.
type office struct {
	*harness.Server
	t     *testing.T
	relay *mailtest.Relay
	firm  *harness.Firm
}

func newOffice(t *testing.T, secure *tls.Config, configure ...func(*app.Config)) *office {
	relay := mailtest.Start(t, secure)
	s := harness.Start(t, slices.Insert(configure, 0, relay.Configure)...)
	s.Stop()
	return &office{Server: s, t: t, relay: relay, firm: s.NewFirm("example")}
}

func (o *office) invite(name, email string) uuid.UUID {
	o.t.Helper()
	invitation := write.Inviting(&record.User{Role: record.Officer}, &record.Profile{Name: name, Email: email})
	result, err := o.Invite(o.t.Context(), auth.SystemCaller(o.firm.ID), write.Authority{}, invitation)
	check(o.t, err)
	if result.Link != "" {
		o.t.Error("the link was given to the admin as well as posted")
	}
	return result.Record.Base().ID
}

func (o *office) queue() [][]byte {
	return harness.Column[[]byte](o.t, harness.Connect(o.t, o.SuperuserURL), `SELECT sealed FROM outbox`)
}

// deliver fails the test unless, after the wait, so many letters have come and so many are queued.
func (o *office) deliver(wait time.Duration, unread, queued int) {
	o.t.Helper()
	o.Advance(wait)
	check(o.t, o.Outbox.Deliver(o.t.Context()))
	if got := len(o.queue()); o.relay.Unread() != unread || got != queued {
		o.t.Fatalf("%d letters came and %d are queued, want %d and %d", o.relay.Unread(), got, unread, queued)
	}
}

func (o *office) wantLive(letter mailtest.Letter) {
	o.t.Helper()
	_, err := o.Guard.Offer(o.t.Context(), strings.TrimPrefix(letter.Link(), o.URL+write.LinkPath), "")
	check(o.t, err)
}

func TestALetterWaitsSealedAndIsSentOnce(t *testing.T) {
	o := newOffice(t, nil)
	o.invite("Example Newcomer", "newcomer@example.com")
	if sealed := o.queue()[0]; bytes.Contains(sealed, []byte("newcomer")) || bytes.Contains(sealed, []byte(write.LinkPath)) {
		t.Errorf("the queued letter can be read: %q", sealed)
	}
	o.deliver(0, 1, 0)
	o.deliver(time.Hour, 1, 0)
	o.wantLive(o.relay.Next())
}

func TestALetterIsRetriedWithBackOff(t *testing.T) {
	o := newOffice(t, nil)
	o.relay.Down.Store(true)
	o.invite("Example Newcomer", "newcomer@example.com")
	for _, step := range []struct{ seconds, tries int64 }{{0, 1}, {29, 1}, {1, 2}, {59, 2}, {1, 3}} {
		o.deliver(time.Duration(step.seconds)*time.Second, 0, 1)
		if o.relay.Tries.Load() != step.tries {
			t.Fatalf("got %d tries, want %d", o.relay.Tries.Load(), step.tries)
		}
	}
	o.relay.Down.Store(false)
	o.deliver(2*time.Minute, 1, 0)
	o.wantLive(o.relay.Next())
}

func TestARolledBackWriteSendsNothing(t *testing.T) {
	o, abandoned := newOffice(t, nil), errors.New("abandoned")
	err := o.Store.Append(t.Context(), store.Firm(o.firm.ID), func(tx *store.LogTx) error {
		user, err := record.Get[*record.User](tx, o.firm.Officer.ID)
		check(t, err)
		token, err := o.Guard.IssueLink(tx, user, api.Reset)
		check(t, err)
		check(t, o.QueueLetter(tx, write.Letter{UserID: user.ID, Email: o.firm.Officer.Email, Purpose: api.Reset, Link: token}))
		o.deliver(0, 0, 0)
		return abandoned
	})
	if !errors.Is(err, abandoned) {
		t.Fatal(err)
	}
	o.deliver(time.Hour, 0, 0)
}

func TestResendingReplacesTheWaitingLetter(t *testing.T) {
	o := newOffice(t, nil)
	id := o.invite("Example Newcomer", "newcomer@example.com")
	_, err := o.Write(t.Context(), auth.SystemCaller(o.firm.ID), write.Request{Kind: record.Users, ID: id, Verb: record.Reinvite})
	check(t, err)
	o.deliver(0, 1, 0)
	o.wantLive(o.relay.Next())
}

func TestALetterGoesWithItsUser(t *testing.T) {
	relay := mailtest.Start(t, nil)
	relay.Down.Store(true)
	s := harness.Start(t, relay.Configure)
	firm, db := s.NewFirm("example"), harness.Connect(t, s.SuperuserURL)
	admin := firm.Admin.SignIn()
	wantQueued := func(want int64) {
		t.Helper()
		if got := harness.Column[int64](t, db, `SELECT count(*) FROM outbox`)[0]; got != want {
			t.Fatalf("%d letters are queued, want %d", got, want)
		}
	}
	user := harness.Change(admin, harness.Fetch[*record.User](admin, firm.Officer.ID), record.ResetPassword, nil)
	wantQueued(1)
	harness.Change(admin, user, record.OffBoard, nil)
	admin.Act(harness.Fetch[*record.Profile](admin, user.ID), record.Erase, nil).Want(http.StatusOK)
	wantQueued(0)
}

func TestManyServersSendEachLetterOnce(t *testing.T) {
	const letters = 12
	o := newOffice(t, nil)
	for i := range letters {
		o.invite("Example Newcomer", fmt.Sprintf("newcomer%d@example.com", i))
	}
	var servers sync.WaitGroup
	for range 4 {
		outbox, err := mail.Open(o.Store, o.Config.SMTP, o.URL)
		check(t, err)
		servers.Go(func() {
			if err := outbox.Deliver(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	servers.Wait()
	o.deliver(time.Hour, letters, 0)
}

func TestNamesStayText(t *testing.T) {
	const name = `Zoë "Example" <other@example.com>, \ <b>%s</b>`
	relay := mailtest.Start(t, nil)
	s := harness.Start(t, relay.Configure)
	firm := record.NewFirm("=?utf-8?q?Example=0D=0ABcc:_other@example.com?=\u2028\u202eLtd", "990001")
	_, _, err := s.CreateTenant(t.Context(), "example", firm, &record.Profile{Name: name, Email: "admin@example.com"})
	check(t, err)

	letter := relay.Next()
	to, err := letter.Header.AddressList("To")
	check(t, err)
	if len(to) != 1 || to[0].Name != name || !slices.Equal(letter.To, []string{"admin@example.com"}) {
		t.Errorf("it is addressed to %v, and went to %v", to, letter.To)
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(letter.Header.Get("Subject"))
	if want := "Your invitation from = ?utf-8?q?Example=0D=0ABcc:_other@example.com?= Ltd"; err != nil || subject != want {
		t.Errorf("the subject is %q (%v), want %q", subject, err, want)
	}
	if !strings.HasPrefix(letter.Header.Get("Content-Type"), "text/plain") || !strings.HasPrefix(letter.Body, "Hello "+name+",\n") {
		t.Errorf("got %v and %q", letter.Header, letter.Body)
	}
}

// certificate returns a TLS config for loopback, and a file that trusts it.
func certificate(t *testing.T) (config *tls.Config, file string) {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	file = filepath.Join(t.TempDir(), "ca.pem")
	check(t, os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), 0o600))
	return &tls.Config{Certificates: lender.TLS.Certificates}, file
}

func TestSTARTTLSIsNotOptional(t *testing.T) {
	t.Setenv(mail.PasswordVariable, mailtest.Password)
	secure, ca := certificate(t)
	for name, c := range map[string]struct {
		offered *tls.Config
		ca      string
		sent    int
	}{"trusted": {secure, ca, 1}, "untrusted": {secure, "", 0}, "not offered": {nil, ca, 0}} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t, c.offered, func(config *app.Config) {
				config.SMTP.TLS, config.SMTP.CA, config.SMTP.User = "starttls", c.ca, mailtest.User
			})
			o.invite("Example Newcomer", "newcomer@example.com")
			o.deliver(0, c.sent, 1-c.sent)
			if c.sent == 0 {
				return
			}
			if letter := o.relay.Next(); !letter.TLS || !letter.SignedIn {
				t.Errorf("it came with TLS %t, signed in %t", letter.TLS, letter.SignedIn)
			}
		})
	}
}
