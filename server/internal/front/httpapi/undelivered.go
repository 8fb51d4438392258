package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

var undeliveredRoute = endpoint{
	method: http.MethodGet, path: "/undelivered-mail", tag: record.Users.Plural,
	summary: "List the emails of the last 14 days that the mail relay has not taken",
	bucket:  web.Lists, out: jsonOf[api.Page[api.Undelivered]](),
	handle: func(c *call) error {
		letters, err := c.Undelivered(c.r.Context(), c.caller)
		if err != nil {
			return err
		}
		return reply(c, letters)
	},
}
