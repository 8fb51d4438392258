package portal_test

import (
	"bytes"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func upload(t *testing.T, c *harness.Client, path string, form url.Values, content []byte, headers ...string) *harness.Reply {
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for name := range form {
		check(t, parts.WriteField(name, form.Get(name)))
	}
	file, err := parts.CreateFormFile("file", "workings.csv")
	check(t, err)
	_, err = file.Write(content)
	check(t, err)
	check(t, parts.Close())
	return c.Do(http.MethodPost, path, &body, append(headers, "Content-Type", parts.FormDataContentType())...)
}

// deeds counts the log's entries, less those that only record a failure or a step-up.
func (w *world) deeds() int {
	return len(slices.DeleteFunc(w.firm.Log(), func(c evidence.Checked) bool {
		return slices.Contains([]string{record.ActionStepUpFailed, evidence.ActionStepUp, evidence.ActionHeartbeat}, c.Parsed.Action)
	}))
}

func TestNoWritePassesWithoutStepUpAndCSRF(t *testing.T) {
	w := newWorld(t)
	draft, completed, other := w.draft(), review(w.officer, w.ar, "EX-1", "", 0), w.user.Account.SignIn()
	for _, write := range []struct {
		path   string
		fields []string
	}{
		{"/portal/breaches/new", []string{
			"title", "Late", "category", "other", "severity", "minor", "customerImpact",
			"none", "awareAt", "2025-01-06T09:30",
		}},
		{"/portal/mi-returns/new", []string{"year", "2024", "quarter", "2"}},
		{pageOf(draft) + "/update", []string{"cancellations", "1"}},
		{pageOf(draft) + "/attach", nil},
		{pageOf(draft) + "/submit", nil},
		{pageOf(completed) + "/challenge", []string{"challengeNote", "Unfair"}},
		{"/portal/profiles/" + w.user.Me.UserID.String() + "/update", []string{"phone", "020 7946 0000"}},
		{"/portal/account/sessions/" + other.Me.SessionID.String(), nil},
		{"/portal/account/password", []string{"password", passphrase, "again", passphrase}},
	} {
		form, before := with(w.open(write.path), write.fields...), w.deeds()
		post := func(form url.Values, headers ...string) *harness.Reply {
			if strings.HasSuffix(write.path, "/attach") {
				return upload(t, w.user, write.path, form, []byte("figures"), headers...)
			}
			return send(w.user, write.path, form, headers...)
		}
		post(with(form, "_csrf", "")).Want(http.StatusForbidden)
		post(with(form, "_csrf", other.Me.CSRFToken)).Want(http.StatusForbidden)
		post(form, "Sec-Fetch-Site", "cross-site").Want(http.StatusForbidden)
		post(form, "Cookie", "").Want(http.StatusUnauthorized)
		post(with(form, "_password", "")).Want(http.StatusUnprocessableEntity)
		post(with(form, "_password", "not the password")).Want(http.StatusUnauthorized)
		w.user.Get(write.path + "?" + form.Encode()).Want(http.StatusOK)
		if w.deeds() != before {
			t.Errorf("%s: a refused form was written", write.path)
		}
		post(form).Want(http.StatusOK)
		if w.deeds() == before {
			t.Errorf("%s: a good form was not written", write.path)
		}
	}
	before := w.deeds()
	send(w.user, "/portal/pack", with(w.open("/portal/pack"), "_password", "not the password")).Want(http.StatusUnauthorized)
	says(t, w.user.Get("/portal/pack/file"), "Confirm that it is you")
	if w.deeds() != before {
		t.Error("a pack was exported with no step-up")
	}
	send(w.user, "/portal/sign-out", nil).Want(http.StatusForbidden)
	credentials := with(url.Values{}, "firm", w.firm.Slug, "email", w.user.Account.Email, "password", passphrase)
	send(w.Stranger(), "/portal/sign-in", credentials).Want(http.StatusForbidden)
}

func TestAnotherARsPagesAreNotFound(t *testing.T) {
	w := newWorld(t)
	draft := w.draft()
	draft = harness.Decode[*record.MIReturn](w.user.Post(harness.Path(draft)+"/attachments?name=a.html", "<p>", "If-Match", draft.ETag()))
	completed, file := review(w.officer, w.ar, "EX-1", "", 0), pageOf(draft)+"/attachments/"+draft.Attachments[0].SHA256.String()
	if got := w.user.Get(file).Header.Get("Content-Disposition"); !strings.HasPrefix(got, "attachment") {
		t.Errorf("an attachment is served as %q", got)
	}
	neighbour := w.firm.AddUser(record.ARUser, appoint(w.admin, "Example Neighbour Ltd", w.Now()).ID).SignIn()
	elsewhere := w.NewFirm("elsewhere")
	foreigner := elsewhere.AddUser(record.ARUser, appoint(elsewhere.Admin.SignIn(), "Example Other Ltd", w.Now()).ID).SignIn()

	for _, path := range []string{
		pageOf(w.ar), pageOf(draft), pageOf(draft) + "/submit", file, pageOf(completed), pageOf(completed) + "/challenge",
		pageOf(harness.List[*record.RiskScore](w.user, "")[0]), "/portal/trail?record=" + draft.ID.String(),
		"/portal/profiles/" + w.user.Me.UserID.String() + "/update", "/portal/account/sessions/" + w.user.Me.SessionID.String(),
	} {
		w.user.Get(path).Want(http.StatusOK)
		for _, outsider := range []*harness.Client{neighbour, foreigner} {
			outsider.Get(path).Want(http.StatusNotFound)
			send(outsider, path, with(url.Values{}, "_csrf", outsider.Me.CSRFToken,
				"_password", outsider.Account.Password)).Want(http.StatusNotFound)
		}
	}
	for _, path := range []string{
		"/portal/ars", "/portal/users", "/portal/rubrics",
		"/portal/firm/" + w.firm.ID.String(), "/portal/breaches/1", "/portal/static/none",
	} {
		w.user.Get(path).Want(http.StatusNotFound)
	}
	if page := neighbour.Get("/portal/mi-returns/new?like=" + draft.ID.String()); bytes.Contains(page.Content, []byte(`value="3"`)) {
		t.Error("a new return was copied from another AR's")
	}
	says(t, w.admin.Get("/portal").Want(http.StatusForbidden), "desktop app")
}

func TestPagesAllowNoScript(t *testing.T) {
	w := newWorld(t)
	for _, path := range []string{"/", "/portal/sign-in", "/portal/link/none", "/portal/a/b/c/d/e"} {
		got := w.user.Get(path).Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(got, "default-src 'none'; style-src 'self';") || strings.Contains(got, "script") {
			t.Errorf("%s has the policy %q", path, got)
		}
	}
}

func TestSigningInLeadsOnlyToThePortal(t *testing.T) {
	w := newWorld(t)
	for next, want := range map[string]string{
		"/portal/breaches": "/portal/breaches", "/api/me": "/portal", "/portal/../api/me": "/portal",
	} {
		reply := w.sendAsStranger("/portal/sign-in?next="+url.QueryEscape(next), "firm", w.firm.Slug,
			"email", w.user.Account.Email, "password", w.user.Account.Password)
		// The test's client keeps no cookie, so it is sent back to sign in, from where it was led.
		if got := reply.Request.URL.Query().Get("next"); got != want {
			t.Errorf("next=%s led to %q, want %q", next, got, want)
		}
	}
}

func TestTheForgottenPasswordPageRevealsNothing(t *testing.T) {
	relay := mailtest.Start(t, nil)
	w := newWorld(t, relay.Configure)
	ask := func(firm, email string) []byte {
		return w.sendAsStranger("/portal/forgotten", "firm", firm, "email", email).Want(http.StatusOK).Content
	}
	unknown := [][]byte{ask(w.firm.Slug, "nobody@example.com"), ask("no-such-firm", w.user.Account.Email)}
	if known := ask(w.firm.Slug, w.user.Account.Email); !bytes.Equal(known, unknown[0]) || !bytes.Equal(known, unknown[1]) {
		t.Errorf("the answers differ:\n%s\n%s", known, unknown)
	}
	if to := relay.Next().To; to[0] != w.user.Account.Email {
		t.Errorf("the letter went to %s", to)
	}
}

func TestFormsShareTheAPIsLimits(t *testing.T) {
	w := newWorld(t, func(c *app.Config) { c.Rates.Writes, c.Rates.SignIns = 2, 3 })
	w.draft()
	send(w.user, "/portal/breaches/new", w.breachForm("First")).Want(http.StatusOK)
	says(t, send(w.user, "/portal/breaches/new", w.breachForm("Second")).Want(http.StatusTooManyRequests), `value="Second"`, "Try again")

	var statuses []int
	for range 4 {
		statuses = append(statuses, w.sendAsStranger("/portal/sign-in", "firm", "a", "email", "b", "password", "c").StatusCode)
	}
	if statuses[3] != http.StatusTooManyRequests {
		t.Errorf("four sign-ins gave %v", statuses)
	}
}

func TestBadFormsAreRefusedWithTheirCause(t *testing.T) {
	w := newWorld(t)
	for want, title := range map[string]string{
		"UTF-8": "\xff", "control character": "a\x00b",
		"longer than 200": strings.Repeat("é", 201),
		"at most 2 MB":    strings.Repeat("a", 2<<20),
	} {
		says(t, send(w.user, "/portal/breaches/new", w.breachForm(title)), want)
	}
	attach := pageOf(w.draft()) + "/attach"
	says(t, upload(t, w.user, attach, w.open(attach), make([]byte, record.MaxAttachmentSize+1)).
		Want(http.StatusRequestEntityTooLarge), "50 MB")
}
