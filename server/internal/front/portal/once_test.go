package portal_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A slowLine carries a browser's requests to a server. It can hold back one reply until the browser gives up on it.
type slowLine struct {
	*httptest.Server
	hold  atomic.Bool
	posts atomic.Int64
}

func newSlowLine(t *testing.T, server http.Handler) *slowLine {
	line := new(slowLine)
	line.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			line.posts.Add(1)
		}
		if r.Method == http.MethodPost && line.hold.Swap(false) {
			server.ServeHTTP(httptest.NewRecorder(), r)
			<-r.Context().Done()
			return
		}
		server.ServeHTTP(w, r)
	}))
	t.Cleanup(line.Close)
	return line
}

// doubleClick presses a button, and again before the first reply has come.
func (line *slowLine) doubleClick(b *browser, words string) {
	b.t.Helper()
	line.hold.Store(true)
	line.posts.Store(0)
	b.focus(words)
	eval[bool](b, `{ const button = document.activeElement
		button.form.addEventListener("submit", () => setTimeout(() => button.click(), 1000), {once: true}) }; true`)
	b.untilLoaded(chromedp.KeyEvent("\r"))
	if posts := line.posts.Load(); posts != 2 {
		b.t.Fatalf("the form was sent %d times", posts)
	}
}

// invite returns the path of a new AR user's invitation.
func (w *world) invite(email string) string {
	invited := w.admin.Post("/api/users", fmt.Sprintf(
		`{"user":{"role":"ar-user","arId":%q},"profile":{"name":"Example Adviser","email":%q}}`, w.ar.ID, email))
	return strings.TrimPrefix(invited.Want(http.StatusCreated).Header.Get(api.HeaderLink), w.URL)
}

func (b *browser) recoveryCodes() []string {
	return eval[[]string](b, `[...document.querySelectorAll(".codes code")].map(e => e.innerText)`)
}

func TestADoubleClickGivesTheResultOnce(t *testing.T) {
	w := newWorld(t)
	line, b := newSlowLine(t, w.Handler), newBrowser(t)
	user := harness.Account{Firm: w.firm}
	user.Email, user.Password = "adviser@example.com", passphrase
	confirm := func(button string) {
		t.Helper()
		b.fill("Your p", passphrase, "Authenticator code", user.Code())
		line.doubleClick(b, button)
	}

	b.open(line.URL + w.invite(user.Email))
	b.enrol(&user)
	b.fill("New password", passphrase, "New password, again", passphrase)
	line.doubleClick(b, "Set up the account")
	codes := b.recoveryCodes()
	b.do(chromedp.Reload())
	if again := b.recoveryCodes(); len(codes) != 10 || !slices.Equal(codes, again) {
		t.Fatalf("the recovery codes are %q, and after a reload %q", codes, again)
	}
	b.press("Sign in")
	b.fill("Email", user.Email, "Password", passphrase, "Authenticator code", user.Code())
	line.doubleClick(b, "Sign in")
	b.shows("What is due")

	b.press("MI return " + day.Of(w.Now()).Quarter().Add(-1).String())
	b.fill("New cases", "3", "Your password", "a slip of the keys", "Authenticator code", user.Code())
	line.doubleClick(b, "Save")
	b.shows("The password or code is wrong")
	confirm("Save")
	b.shows("Drafted")
	b.press("Attach a file")
	b.choose("workings.csv", "a,b", "statement.txt", "c")
	confirm("Attach")
	b.shows("File attached", "workings.csv", "statement.txt")
	b.press("Submit")
	confirm("Submit")
	b.shows("Submitted. This is entry")
	b.press("Your account")
	b.press("Change your password")
	b.fill("New password", passphrase+" again", "New password, again", passphrase+" again")
	confirm("Change the password")
	b.shows("Your password is changed")
	line.doubleClick(b, "Sign out")
	b.shows("You have signed out")

	for action, want := range map[string]int{
		"mi-return.create": 1, "mi-return.attach": 2, "mi-return.submit": 1,
		record.ActionPasswordChange: 1, record.ActionSignOut: 1, record.ActionSignInFailed: 0,
	} {
		if got := w.logged(action); got != want {
			t.Errorf("%s was logged %d times, want %d", action, got, want)
		}
	}
}

func TestRepeatsAtTheSameMomentShareOneOutcome(t *testing.T) {
	w := newWorld(t)
	form := w.breachForm("Late")
	var sends sync.WaitGroup
	for range 5 {
		sends.Go(func() { send(w.user, "/portal/breaches/new", with(form, "_password", "a slip")) })
	}
	sends.Wait()
	for range 5 {
		sends.Go(func() { says(t, send(w.user, "/portal/breaches/new", form), "Late", "Became aware") })
	}
	sends.Wait()
	// One slip sent many times is one guess, and so locks nobody out.
	if saved := w.logged("breach.create"); saved != 1 {
		t.Errorf("%d breaches were saved", saved)
	}
	other := w.user.Account.SignIn()
	send(other, "/portal/breaches/new", form).Want(http.StatusForbidden)
}

func TestACancelledRequestIsNoFaultOfTheServers(t *testing.T) {
	w := newWorld(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, path := range []string{"/portal", "/api/me"} {
		request, reply := httptest.NewRequestWithContext(ctx, http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header.Set("Cookie", api.SessionCookie+"="+w.user.Cookie)
		w.Handler.ServeHTTP(reply, request)
		if reply.Code != 499 {
			t.Errorf("%s was logged as %d", path, reply.Code)
		}
	}
}
