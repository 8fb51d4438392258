package portal_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestMarkupComesBackAsText(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	harness.Change(w.admin, harness.Fetch[*record.Firm](w.admin, w.firm.ID), record.Update, map[string]string{"legalName": markup})
	harness.Change(w.admin, w.ar, record.Update, map[string]string{"legalName": markup, "notes": markup})
	challenged, draft := review(w.officer, w.ar, markup[:60], markup, 1), w.draft()
	w.user.Post(harness.Path(draft)+"/attachments?name="+url.QueryEscape("<img src=x>"),
		"<script>", "If-Match", draft.ETag()).Want(http.StatusOK)

	// everywhere types markup into each text field, and sees that a refusal gives it all back.
	everywhere := func(path, button string) {
		t.Helper()
		const fields = `[...document.querySelectorAll("main input[type=text]:not([autocomplete=one-time-code]), textarea")]`
		b.open(w.URL + path)
		eval[bool](b, `%s.forEach(e => e.value = %q), true`, fields, markup)
		b.press(button)
		b.inspect("markup-refused")
		if got := eval[[]string](b, `%s.map(e => e.value)`, fields); !slices.Equal(slices.Compact(got), []string{markup}) {
			t.Errorf("%s gave back %q", path, got)
		}
	}
	everywhere("/portal/sign-in", "Sign in")
	b.fill("Firm", w.firm.Slug, "Email", w.user.Account.Email, "Password", w.user.Account.Password)
	b.press("Sign in")
	everywhere("/portal/mi-returns/new", "Save")
	for _, form := range []struct {
		path, button string
		mend         []string
	}{
		{"/portal/breaches/new", "Save", []string{
			"Category", "other", "Severity", "minor", "Customer impact", "none",
			"Became aware", string(day.Of(w.Now())) + "T00:00",
		}},
		{pageOf(challenged) + "/challenge", "Challenge", nil},
		{"/portal/profiles/" + w.user.Me.UserID.String() + "/update", "Save", []string{"Phone", "<marquee>"}},
	} {
		everywhere(form.path, form.button)
		b.fill(append(form.mend, "Your password", w.user.Account.Password)...)
		b.press(form.button)
		b.shows(markup)
		if !eval[bool](b, `!!document.querySelector("[role=status]")`) {
			t.Fatalf("%s was not saved:\n%s", form.path, b.text())
		}
	}

	// Then every page that a link leads to.
	queue := []string{w.URL + "/portal"}
	for i := 0; i < len(queue); i++ {
		b.open(queue[i])
		b.shows(markup)
		if found := eval[[]string](b, "%s", faults); len(found) > 0 {
			t.Errorf("%s: %s", queue[i], found)
		}
		for _, href := range eval[[]string](b, `[...document.links].map(a => a.origin + a.pathname + (a.search.includes("subjectId") ? a.search : ""))`) {
			if !slices.Contains(queue, href) && !strings.Contains(href, "/attachments/") {
				queue = append(queue, href)
			}
		}
	}
	if len(queue) < 20 {
		t.Errorf("only these pages were reached: %s", queue)
	}
}
