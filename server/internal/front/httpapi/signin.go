package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
)

var signInPolicyRoutes = []endpoint{
	{method: http.MethodGet, path: "/auth/policy", tag: "Accounts", summary: "Read the firm's sign-in policy",
		bucket: web.Details, out: jsonOf[api.SignInSettings](), handle: signInSettings},
	{method: http.MethodPost, path: "/auth/policy", tag: "Accounts", summary: "Set the firm's sign-in policy",
		bucket: web.StepUps, in: jsonOf[api.SignInSettings](), status: http.StatusNoContent, handle: setSignInSettings},
}

func signInSettings(c *call) error {
	settings, err := c.Guard.SignInSettings(c.r.Context(), c.caller)
	if err != nil {
		return err
	}
	return reply(c, settings)
}

func setSignInSettings(c *call) error {
	req, err := read[api.SignInSettings](c)
	if err == nil {
		err = c.SetSignInSettings(c.r.Context(), c.caller, c.authority().StepUp, req)
	}
	if err != nil {
		return err
	}
	return c.done()
}
