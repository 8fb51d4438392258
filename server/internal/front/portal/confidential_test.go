package portal_test

import (
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/server/internal/upkeep/reminder"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

var (
	portalLink = regexp.MustCompile(`href="(/portal[^"]*)"`)
	formKey    = regexp.MustCompile(`name="_key" value="\w+"`)
)

// crawl returns every page that the AR's user can reach, by its path. The trail is left out, since reading it adds to it.
func (w *world) crawl() map[string]string {
	pages := map[string]string{}
	for queue := []string{"/portal"}; len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if _, seen := pages[path]; seen || strings.HasPrefix(path, "/portal/trail") {
			continue
		}
		pages[path] = formKey.ReplaceAllString(string(w.user.Get(path).Want(http.StatusOK).Content), "")
		for _, link := range portalLink.FindAllStringSubmatch(pages[path], -1) {
			queue = append(queue, html.UnescapeString(link[1]))
		}
	}
	return pages
}

// trail returns the actions of the entries in the AR's trail, less its own readings of that.
func (w *world) trail() (actions []string) {
	for _, entry := range w.firm.Log() {
		if entry.Parsed.ARID == w.ar.ID && entry.Parsed.Action != record.ActionAuditRead {
			actions = append(actions, entry.Parsed.Action)
		}
	}
	return actions
}

func TestAConfidentialRecordChangesNothingThatTheARSees(t *testing.T) {
	relay := mailtest.Start(t, nil)
	w := newWorld(t, relay.Configure)
	send(w.user, "/portal/breaches/new", w.breachForm("Fees")).Want(http.StatusOK)
	open, failed := harness.List[*record.Breach](w.user, "")[0], review(w.officer, w.ar, "EX-1", "Missing.", 5)
	before, trail := w.crawl(), w.trail()

	const secret = "Suspected laundering"
	breach := harness.Create[*record.Breach](w.officer, `{"aboutAr":%q,"title":%q,"category":"financial-crime",`+
		`"severity":"significant","customerImpact":"actual-high","awareAt":%q}`, w.ar.ID, secret, record.At(w.Now()))
	hidden := []record.Record{breach, harness.Create[*record.ActionItem](w.officer,
		`{"title":%q,"dueOn":%q,"subjectType":"breach","subjectId":%q}`, secret, day.Of(w.Now()), breach.ID)}
	for _, about := range []record.Record{breach, open, failed, w.ar} {
		hidden = append(hidden, harness.Create[*record.Addendum](w.officer,
			`{"subjectType":%q,"subjectId":%q,"text":%q,"confidential":true}`, record.KindOf(about).Name, about.Base().ID, secret))
	}

	after := w.crawl()
	if len(after) < 20 || len(after) != len(before) {
		t.Errorf("%d pages were reached, and then %d", len(before), len(after))
	}
	for path, page := range after {
		// The account page says when the session was last used.
		if strings.Contains(page, secret) || page != before[path] && path != "/portal/account" {
			t.Errorf("%s changed from\n%s\nto\n%s", path, before[path], page)
		}
	}
	if !slices.Equal(w.trail(), trail) || strings.Contains(string(w.user.Get("/portal/trail").Content), secret) {
		t.Errorf("the trail went from %q to %q", trail, w.trail())
	}
	for _, r := range hidden {
		id := r.Base().ID.String()
		for _, path := range []string{
			pageOf(r), pageOf(r) + "/attach", "/portal/trail?record=" + id,
			"/portal/addenda/new?subjectType=" + record.KindOf(r).Name + "&subjectId=" + id,
		} {
			w.user.Get(path).Want(http.StatusNotFound)
		}
	}
	// Nor does reporting the same thing find it as a repeat.
	says(t, send(w.user, "/portal/breaches/new", w.breachForm(secret)).Want(http.StatusOK), "Reported")

	readLetter := func() {
		if letter := relay.Next(); letter.To[0] == w.user.Account.Email || strings.Contains(letter.Body, secret) {
			t.Errorf("a letter to %s says:\n%s", letter.To, letter.Body)
		}
	}
	readLetter() // The admin's alert, which could expire unsent once the clock has moved on.
	w.Advance(day.Of(w.Now()).AddDays(1).Start().Add(9 * time.Hour).Sub(w.Now()))
	check(t, reminder.Sender{Writer: w.Writer}.Run(t.Context(), w.firm.ID))
	for range 2 { // A digest for each of the staff.
		readLetter()
	}
	check(t, w.Outbox.Deliver(t.Context()))
	if relay.Unread() != 0 {
		t.Errorf("a further letter went to %s", relay.Next().To)
	}
}
