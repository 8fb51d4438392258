package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/countersign"
)

func signingRoutes() []endpoint {
	route := func(path, summary string, handle func(*call, countersign.Data) error) endpoint {
		return endpoint{method: http.MethodPost, path: path, tag: "Countersignatures", summary: summary, bucket: web.Writes,
			in: jsonOf[countersign.Data](), status: http.StatusNoContent, handle: func(c *call) error {
				data, err := read[countersign.Data](c)
				if err == nil {
					err = handle(c, data)
				}
				if err != nil {
					return err
				}
				return c.done()
			}}
	}
	changeKeys := func(action string) func(*call, countersign.Data) error {
		return func(c *call, data countersign.Data) error {
			return c.ChangeKeys(c.r.Context(), c.caller, c.authority().StepUp, action, data)
		}
	}
	sign := route("/auth/countersign", "Countersign my own acts", func(c *call, data countersign.Data) error {
		return c.Countersign(c.r.Context(), c.caller, data.Note)
	})
	// One follows each write, so it must not use up the rate of writes.
	sign.access, sign.bucket = sessionOnly, web.Details
	return []endpoint{
		route("/auth/enrol-key", "Enrol a key of my own", changeKeys(countersign.ActionEnrol)),
		route("/auth/endorse-key", "Endorse a later key of mine", changeKeys(countersign.ActionEndorse)),
		route("/auth/revoke-key", "Revoke a key of mine, or for an admin anyone's", changeKeys(countersign.ActionRevoke)),
		sign,
	}
}
