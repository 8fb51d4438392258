package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

func (s *server) accountRoutes() []endpoint {
	const tag = "Accounts"
	routes := []endpoint{
		{method: http.MethodPost, path: "/users", tag: tag, summary: "Invite a user",
			bucket: web.Writes, headers: []string{api.HeaderIdempotency},
			in: jsonOf[api.Invitation](), out: jsonOf[record.User](), status: http.StatusCreated, handle: invite},
		{method: http.MethodPost, path: "/auth/link", tag: tag,
			summary: "Say what an invitation or reset link is for", access: anyone,
			in: jsonOf[api.LinkToken](), out: jsonOf[api.LinkOffer](), handle: offer},
		{method: http.MethodPost, path: "/auth/accept", tag: tag, summary: "Accept an invitation or reset", access: anyone,
			in: jsonOf[api.Acceptance](), out: jsonOf[api.Accepted](), handle: accept},
		{method: http.MethodPost, path: "/auth/reset", tag: tag, summary: "Ask for a password reset by email", access: anyone,
			in: jsonOf[api.ResetRequest](), status: http.StatusAccepted, handle: requestReset},
		{method: http.MethodPost, path: "/me/password", tag: tag, summary: "Change my password", bucket: web.StepUps,
			in: jsonOf[api.PasswordChange](), status: http.StatusNoContent, handle: changePassword},
		{method: http.MethodPost, path: "/me/recovery-codes", tag: tag, summary: "Replace my recovery codes",
			bucket: web.StepUps, out: jsonOf[api.Accepted](), handle: newRecoveryCodes},
	}
	for _, kind := range api.DeviceKinds {
		routes = append(routes,
			endpoint{method: http.MethodGet, path: "/" + string(kind), tag: tag,
				summary: "List my " + string(kind) + ", or for an admin everyone's",
				bucket:  web.Lists, out: jsonOf[api.Page[api.Device]](), handle: listDevices(kind)},
			endpoint{method: http.MethodPost, path: "/" + string(kind) + "/{id}/revoke",
				tag: tag, summary: "Revoke one of the " + string(kind),
				bucket: web.Writes, status: http.StatusNoContent, handle: revoke(kind)})
	}
	return routes
}

func invite(c *call) error {
	req, err := read[api.Invitation](c)
	if err != nil {
		return err
	}
	return c.written(c.Invite(c.r.Context(), c.caller, c.authority(), req))
}

func offer(c *call) error {
	req, err := read[api.LinkToken](c)
	if err != nil {
		return err
	}
	offer, err := c.Guard.Offer(c.r.Context(), req.Token, "")
	if err != nil {
		return err
	}
	return reply(c, offer)
}

func accept(c *call) error {
	req, err := read[api.Acceptance](c)
	if err != nil {
		return err
	}
	accepted, err := c.Accept(c.r.Context(), req, c.Client(c.r))
	if err != nil {
		return err
	}
	return reply(c, accepted)
}

func requestReset(c *call) error {
	req, err := read[api.ResetRequest](c)
	if err == nil {
		err = c.RequestReset(c.r.Context(), req, c.Client(c.r))
	}
	if err != nil {
		return err
	}
	return c.done()
}

func changePassword(c *call) error {
	req, err := read[api.PasswordChange](c)
	if err == nil {
		err = c.ChangePassword(c.r.Context(), c.caller, c.authority().StepUp, req)
	}
	if err != nil {
		return err
	}
	return c.done()
}

func newRecoveryCodes(c *call) error {
	codes, err := c.NewRecoveryCodes(c.r.Context(), c.caller, c.authority().StepUp)
	if err != nil {
		return err
	}
	return reply(c, api.Accepted{RecoveryCodes: codes})
}

func listDevices(kind api.DeviceKind) func(*call) error {
	return func(c *call) error {
		devices, err := c.Guard.Devices(c.r.Context(), c.caller, kind)
		if err != nil {
			return err
		}
		return reply(c, api.Page[api.Device]{Items: devices, Total: int64(len(devices))})
	}
}

func revoke(kind api.DeviceKind) func(*call) error {
	return func(c *call) error {
		if err := c.Revoke(c.r.Context(), c.caller, c.authority().StepUp, kind, c.id()); err != nil {
			return err
		}
		return c.done()
	}
}
