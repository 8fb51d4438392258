// Package portal serves /portal: the pages of an AR's users, and those on which
// anyone follows an invitation or a reset. They are plain HTML. Only passkeys need a script.
//
// A handler only builds its page, and does the same for a GET and a POST. What a
// POST does belongs to the page's [form], and is reached only through [visit.submit],
// so no page can forget the CSRF token or the step-up, and a refusal always comes
// back on the form as it was typed. [visit.once] sees that no form is acted on twice.
package portal

import (
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const (
	home        = "/portal"
	signInPath  = home + "/sign-in"
	forgotPath  = home + "/forgotten"
	signOutPath = home + "/sign-out"
	trailPath   = home + "/trail"
	packPath    = home + "/pack"
	accountPath = home + "/account"

	policy = "default-src 'none'; style-src 'self'; img-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// scriptPolicy is for the pages that have the one script.
	scriptPolicy = policy + "; script-src 'self'; connect-src 'self'"
)

// A handler returns the page to show, or nil if it has answered for itself.
type handler func(*visit) (*page, error)

type route struct {
	path  string
	build handler
	// public routes need no session. The others take each request from bucket.
	public bool
	bucket web.Bucket
}

var routes = []route{
	{path: signInPath, build: signIn, public: true},
	{path: forgotPath, build: forgotten, public: true},
	{path: write.LinkPath + "{token}", build: followLink, public: true},
	{path: api.IdentifyPath, build: identify, public: true},
	{path: sso.CallbackPath + "{firm}", build: backFromProvider, public: true},
	{path: linkIdentityPath, build: linkIdentity, public: true},
	{path: newPasskeyPath, build: newPasskey, public: true},
	{path: passkeyRequestPath, build: passkeyRequest, public: true},
	{path: confirmPath, build: confirmAtProvider, bucket: web.Writes},
	{path: accountPath + "/{factors:passkeys|identities}/{id}", build: removeFactor, bucket: web.Details},
	{path: signOutPath, build: signOut, bucket: web.Details},
	{path: home, build: overview, bucket: web.Lists},
	{path: trailPath, build: trail, bucket: web.AuditReads},
	{path: packPath, build: evidencePack, bucket: web.Details},
	{path: packFilePath, build: downloadPack, bucket: web.Details},
	{path: recoveryPath, build: newRecoveryCodes, bucket: web.Details},
	{path: accountPath, build: account, bucket: web.Details},
	{path: accountPath + "/password", build: changePassword, bucket: web.Details},
	{path: accountPath + "/sessions/{id}", build: endSession, bucket: web.Details},
	{path: kindPath(record.RiskScores), build: riskBands, bucket: web.Lists},
	{path: home + "/{kind}", build: list, bucket: web.Lists},
	{path: home + "/{kind}/new", build: create, bucket: web.Details},
	{path: home + "/{kind}/{id}", build: detail, bucket: web.Details},
	{path: home + "/{kind}/{id}/{verb}", build: change, bucket: web.Details},
	{path: home + "/{kind}/{id}/attachments/{sha256}", build: downloadAttachment, bucket: web.Details},
	{path: home + "/*", build: func(*visit) (*page, error) { return nil, errNoPage }, public: true},
}

var errNoPage = refusal.New(refusal.NotFound, "There is no such page.")

type portal struct {
	*web.Site
}

// Mount adds the portal's routes to the router, and sends its root there.
func Mount(router chi.Router, site *web.Site) {
	p := &portal{Site: site}
	for _, r := range routes {
		for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
			router.Method(method, r.path, p.serve(r))
		}
	}
	router.Get(home+"/static/{name}", serveStatic)
	for _, root := range []string{"/", home + "/"} {
		router.Method(http.MethodGet, root, http.RedirectHandler(home, http.StatusSeeOther))
	}
}

func (p *portal) serve(to route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		reply := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		v := &visit{portal: p, w: reply, r: r, ctx: r.Context(), now: p.Store.Now(), public: to.public, typed: url.Values{}}
		defer v.uploads.discard()

		err := v.receive(to)
		switch {
		case err != nil:
		case v.posted():
			err = v.once(func() { v.respond(v.answer(to)) })
		default:
			v.respond(v.answer(to))
		}
		v.respond(nil, err)
	}
}

// respond sends a page, or the one that explains err. With neither, it does nothing.
func (v *visit) respond(shown *page, err error) {
	signedOut := refusal.Of(err).Code == refusal.Unauthenticated
	switch {
	case err != nil && v.w.Status() != 0:
		// The reply has begun, so the connection is broken off. Otherwise half
		// a download would look like a whole one.
		web.Explain(v.r, err)
		panic(http.ErrAbortHandler)
	case signedOut && v.r.URL.Path == signOutPath:
		v.redirect(signInPath, signedOutNotice)
	case signedOut && !v.posted():
		v.redirect(v.signInAndReturn(), "")
	case err != nil:
		v.render(v.refusalPage(err))
	case shown != nil:
		v.render(shown)
	}
}
