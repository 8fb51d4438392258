package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

var exposureRoute = endpoint{
	method: http.MethodGet, path: "/" + record.LedgerEntries.Route + "/exposure", tag: record.LedgerEntries.Plural,
	summary: "Get the totals by currency, for each AR and for all",
	bucket:  web.Lists, out: jsonOf[api.Page[record.Exposure]](),
	handle: func(c *call) error {
		totals, err := c.Exposure(c.r.Context(), c.caller)
		if err != nil {
			return err
		}
		return reply(c, api.Page[record.Exposure]{Items: totals, Total: int64(len(totals))})
	},
}
