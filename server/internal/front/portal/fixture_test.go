package portal_test

import (
	"html"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// markup tries to leave an attribute, a text area and a title, and to start a template.
const markup = `"'></textarea></title><script>alert(1)</script><img src=x>{{.}}`

// A world is a firm with one AR, whose user is signed in.
type world struct {
	*harness.Server
	t                    *testing.T
	firm                 *harness.Firm
	ar                   *record.AR
	admin, officer, user *harness.Client
}

func newWorld(t *testing.T, configure ...func(*app.Config)) *world {
	return worldOn(t, harness.Start(t, configure...))
}

func worldOn(t *testing.T, server *harness.Server) *world {
	w := &world{Server: server, t: t}
	w.firm = w.NewFirm("example")
	w.admin, w.officer = w.firm.Admin.SignIn(), w.firm.Officer.SignIn()
	w.ar = appoint(w.admin, "Example Mortgages Ltd", w.Now())
	w.user = w.firm.AddUser(record.ARUser, w.ar.ID).SignIn()
	return w
}

// visit signs the browser in as the AR's user.
func (w *world) visit(b *browser) {
	w.t.Helper()
	account := w.user.Account
	b.open(w.URL + "/portal/sign-in")
	b.fill("Firm", w.firm.Slug, "Email", account.Email, "Password", account.Password, "Authenticator code", account.Code())
	b.press("Sign in")
}

// confirm steps up as the AR's user, and sends the form.
func (w *world) confirm(b *browser, button string) {
	w.t.Helper()
	b.fill("Your p", w.user.Account.Password)
	b.press(button)
}

// logged counts the entries of an action.
func (w *world) logged(action string) int {
	return len(slices.DeleteFunc(w.firm.Log(), func(c evidence.Checked) bool { return c.Parsed.Action != action }))
}

func appoint(admin *harness.Client, name string, now time.Time) *record.AR {
	ar := harness.Create[*record.AR](admin, `{"legalName":%q,"type":"AR","appointedOn":%q}`, name, day.Of(now).AddMonths(-18))
	return harness.Change(admin, ar, "activate", nil)
}

// review takes a file review to completion, with its first items failed.
func review(officer *harness.Client, ar *record.AR, caseRef, note string, failed int) *record.Review {
	rubric := harness.List[*record.Rubric](officer, "")[0]
	r := harness.Create[*record.Review](officer, `{"arId":%q,"caseRef":%q,"rubricId":%q}`, ar.ID, caseRef, rubric.ID)
	return complete(officer, harness.Change(officer, r, "start", nil), note, failed, nil)
}

func complete(officer *harness.Client, r *record.Review, note string, failed int, outcome any) *record.Review {
	for i := range r.Findings {
		r.Findings[i] = (record.Finding{Item: r.Findings[i].Item, Outcome: record.Pass})
		if i < failed {
			r.Findings[i].Outcome = record.Fail
			r.Findings[i].Evidence = note
			r.Findings[i].Remediation = "Write to the customer, and keep a copy on the file."
		}
	}
	r = harness.Change(officer, r, record.Update, map[string][]record.Finding{"findings": r.Findings})
	return harness.Change(officer, r, "complete", outcome)
}

func pageOf(r record.Record) string { return strings.Replace(harness.Path(r), "/api", "/portal", 1) }

var hiddenInput = regexp.MustCompile(`<input type="hidden" name="([^"]+)" value="([^"]*)">`)

// formOf returns a reply's form as a browser would send it untouched, with the user's password.
func (w *world) formOf(reply *harness.Reply) url.Values {
	form := url.Values{"_password": {w.user.Account.Password}}
	for _, input := range hiddenInput.FindAllStringSubmatch(string(reply.Content), -1) {
		form.Set(input[1], html.UnescapeString(input[2]))
		form.Set(strings.TrimPrefix(input[1], "_was."), html.UnescapeString(input[2]))
	}
	return form
}

func (w *world) open(path string) url.Values {
	w.t.Helper()
	return w.formOf(w.user.Get(path).Want(http.StatusOK))
}

// with returns the form with fields set, given as names and values in turn.
func with(form url.Values, pairs ...string) url.Values {
	form = maps.Clone(form)
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	return form
}

func send(c *harness.Client, path string, form url.Values, headers ...string) *harness.Reply {
	return c.Do(http.MethodPost, path, form.Encode(), append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
}

// sendAsStranger opens a public page, and sends its form with the cookie that it set.
func (w *world) sendAsStranger(path string, pairs ...string) *harness.Reply {
	w.t.Helper()
	opened := w.Stranger().Get(path).Want(http.StatusOK)
	cookie := opened.Cookies()[0]
	return send(w.Stranger(), path, with(w.formOf(opened), pairs...), "Cookie", cookie.Name+"="+cookie.Value)
}

func says(t *testing.T, reply *harness.Reply, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(html.UnescapeString(string(reply.Content)), want) {
			t.Errorf("the page does not say %q:\n%s", want, reply.Content)
		}
	}
}

func (w *world) breachForm(title string) url.Values {
	return with(w.open("/portal/breaches/new"), "title", title, "category", "conduct", "severity", "minor", "customerImpact", "none",
		"awareAt", string(day.Of(w.Now()).AddDays(-1))+"T09:30")
}

func (w *world) draft() *record.MIReturn {
	q := day.Of(w.Now()).Quarter().Add(-2)
	return harness.Create[*record.MIReturn](w.user, `{"year":%d,"quarter":%d,"newBusinessCount":3}`, q.Year, q.Number)
}
