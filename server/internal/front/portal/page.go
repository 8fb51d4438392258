package portal

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"embed"
	"html/template"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

//go:embed pages static
var files embed.FS

var layout = template.Must(template.ParseFS(files, "pages/*.html"))

// A page is a heading, and then sections, a form and more sections, each if it has them.
type page struct {
	Title, Lead string
	Back        link
	Badge       value
	Actions     []link
	Filter      []*field
	Sections    []section
	Form        *form
	After       []section
	Links       []link
	// Confirmed has the script send the form that is waiting in another tab.
	Confirmed bool

	// The rest is the frame, which render fills in.
	User         *auth.Caller
	Menu         []link
	CSRF, Notice string
	Incident     string

	status int
}

// A link leads to another page. Marked is the current one in a menu, or the main one among actions.
type link struct {
	Label, Href string
	Marked      bool
}

// Scripted reports whether the page has the script.
func (p *page) Scripted() bool {
	return p.Confirmed || p.Form != nil && p.Form.Ways.Passkey+p.Form.Ways.Confirm != ""
}

func (v *visit) render(p *page) {
	if p.Scripted() {
		v.w.Header().Set("Content-Security-Policy", scriptPolicy)
	}
	p.User, p.Notice = v.caller, strings.TrimSpace(v.takeNotice()+" "+v.notice)
	if v.caller != nil {
		p.Menu = v.menu()
		// An error is ignored, since this may be the page that says the database is down.
		p.Incident, _ = v.Store.Incident(v.ctx, v.caller.Tenant)
	}
	if v.caller != nil || p.Form != nil {
		p.CSRF = v.csrfToken()
	}
	if p.Form != nil && p.Form.Key == "" {
		p.Form.Key = rand.Text()
	}
	var html bytes.Buffer
	if err := layout.ExecuteTemplate(&html, "layout.html", p); err != nil {
		refused, status := web.Explain(v.r, err)
		http.Error(v.w, refused.Message, status)
		return
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(cmp.Or(p.status, http.StatusOK))
	_, _ = html.WriteTo(v.w) // There is nobody left to tell.
}

// explain is [web.Explain], and makes the reply's headers those of a refusal.
func (v *visit) explain(err error) (refusal.Error, int) {
	refused, status := web.Explain(v.r, err)
	v.w.Header().Del("Content-Disposition")
	if refused.Details.RetryAfter > 0 {
		v.w.Header().Set("Retry-After", strconv.Itoa(refused.Details.RetryAfter))
	}
	return refused, status
}

var refusalTitles = map[refusal.Code]string{
	refusal.NotFound: "Not found", refusal.Unauthenticated: "You are signed out",
	refusal.AccessEnded: "Your access has ended",
	refusal.Forbidden:   "You cannot do that here", refusal.RateLimited: "Please wait a moment",
	refusal.Internal: "Something went wrong",
}

// refusalPage is for a refusal that has no form to come back on. It still gives
// back what was typed, since the session may have ended under a long report.
func (v *visit) refusalPage(err error) *page {
	refused, status := v.explain(err)
	p := &page{Title: cmp.Or(refusalTitles[refused.Code], "That was not possible"), Lead: refused.Message, status: status}
	p.Links = []link{{Label: "Go to the overview", Href: home}}
	if v.caller == nil {
		p.Links = []link{{Label: "Sign in", Href: v.signInAndReturn()}}
	}
	// What was typed is given back only for a record's form, which is the one that has this control. Its
	// passwords and codes have names that begin with an underscore, and are left out.
	if !v.typed.Has(matchName) {
		return p
	}
	kept := section{Title: "What you typed", Text: "It was not saved. Copy what you need before you leave this page."}
	for _, name := range slices.Sorted(maps.Keys(v.typed)) {
		if text := v.typed.Get(name); text != "" && !strings.HasPrefix(name, "_") {
			kept.Facts = append(kept.Facts, fact{record.Label(name), value{Text: text}})
		}
	}
	p.Sections = []section{kept}
	return p
}

func serveStatic(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "max-age=600")
	http.ServeFileFS(w, r, files, "static/"+chi.URLParam(r, "name"))
}
