package httpapi

import (
	"net/http"
	"strings"

	"example.com/counterfoil/shared/api"
)

// bearer returns the request's API credential. A session comes first, since a
// proxy in front may use the same header for its own sign-in.
func bearer(r *http.Request) (secret string, ok bool) {
	if _, err := r.Cookie(api.SessionCookie); err == nil {
		return "", false
	}
	return strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
}

// authenticateProgram lets an API credential through to the routes that are marked for it, and no other.
func (c *call) authenticateProgram(e endpoint, secret string) (err error) {
	if c.caller, err = c.Guard.Program(c.r.Context(), secret, c.Client(c.r)); err != nil {
		return err
	}
	if err := c.Limiter.Session(e.bucket, c.caller); err != nil || e.programs {
		return err
	}
	return c.RefuseProgram(c.r.Context(), c.caller, e.method+" /api"+e.path)
}
