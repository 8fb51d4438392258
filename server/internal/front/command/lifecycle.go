package command

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// remoteFirm is the flags of a command about one firm, through the control plane.
type remoteFirm struct {
	Plane remote `embed:""`
	Slug  string `arg:"" help:"The firm."`
}

func (f remoteFirm) path(rest string) string {
	return "/tenants/" + url.PathEscape(f.Slug) + "/" + rest
}

func showTenants(o output, tenants []control.Tenant, err error) error {
	return show(o, tenants, err, "FIRM\tSTATUS\tCAPABILITIES\tJURISDICTIONS\tENTRIES\tINTEGRITY",
		func(t control.Tenant) []string {
			gates := store.Gates{Withheld: store.Except(t.Capabilities), Jurisdictions: t.Jurisdictions}.Facts()
			checked := "not checked yet"
			if t.CheckedAt != nil {
				checked = "passed " + day.Clock(*t.CheckedAt)
			}
			if failure := cmp.Or(t.Incident, t.Fault); failure != "" {
				checked = "FAILED: " + failure
			}
			return []string{t.Slug, string(t.Status), gates.Capabilities, gates.Jurisdictions, fmt.Sprint(t.Entries), checked}
		})
}

type tenantList struct {
	Plane remote `embed:""`
}

func (t *tenantList) Run(ctx context.Context) error {
	tenants, err := get[control.Tenant](ctx, t.Plane, "/tenants")
	err = showTenants(t.Plane.Output, tenants, err)
	if err == nil && slices.ContainsFunc(tenants, func(t control.Tenant) bool { return t.Fault != "" || t.Incident != "" }) {
		return refusal.New(refusal.LogIntegrity, "A firm's log has failed its check.")
	}
	return err
}

// tenantMove is suspend, reinstate and terminate, whose names are their routes.
type tenantMove struct {
	Firm   remoteFirm `embed:""`
	Reason string     `required:"" help:"Why. The firm and its auditors can read this."`
}

func (t *tenantMove) Run(ctx context.Context, parsed *kong.Context) error {
	tenant, err := post[control.Tenant](ctx, t.Firm.Plane,
		t.Firm.path(parsed.Selected().Name), control.Reason{Reason: t.Reason})
	return showTenants(t.Firm.Plane.Output, tenant, err)
}

type tenantGates struct {
	Firm          remoteFirm         `embed:""`
	Enable        []store.Capability `placeholder:"NAME" help:"Capabilities to turn on: portal, auditor-access, sync, import, ledger."`
	Disable       []store.Capability `placeholder:"NAME" help:"Capabilities to turn off."`
	Jurisdictions []string           `placeholder:"CODE" help:"The countries that its ARs may be in, such as GB,GI; or any."`
	Reason        string             `required:"" help:"Why. The firm and its auditors can read this."`
}

func (t *tenantGates) Run(ctx context.Context) error {
	change := control.GateChange{Reason: t.Reason, Enable: t.Enable, Disable: t.Disable, Jurisdictions: t.Jurisdictions}
	if slices.Equal(t.Jurisdictions, []string{"any"}) {
		change.Jurisdictions = []string{}
	}
	tenant, err := post[control.Tenant](ctx, t.Firm.Plane, t.Firm.path("gates"), change)
	return showTenants(t.Firm.Plane.Output, tenant, err)
}

type tenantCheck struct {
	Firm remoteFirm `embed:""`
}

func (t *tenantCheck) Run(ctx context.Context) error {
	items, err := get[control.Item](ctx, t.Firm.Plane, t.Firm.path("checklist"))
	err = show(t.Firm.Plane.Output, items, err, "RESULT\tITEM\tADVICE", func(i control.Item) []string {
		return []string{strings.ToUpper(i.Result), i.Item, i.Advice}
	})
	if err == nil && slices.ContainsFunc(items, func(i control.Item) bool { return i.Result == control.Fail }) {
		return refusal.New(refusal.LogIntegrity, "%s does not meet the checklist.", t.Firm.Slug)
	}
	return err
}

type tenantExports struct {
	Firm remoteFirm `embed:""`
	Page paging     `embed:""`
}

func (t *tenantExports) Run(ctx context.Context) error {
	exports, err := get[api.Export](ctx, t.Firm.Plane, t.Firm.path("exports")+t.Page.query())
	err = show(t.Firm.Plane.Output, exports, err, "SEQ\tTIME\tUSER\tROLE\tSCOPE\tTYPE\tROWS\tENVIRONMENT\tSHA-256",
		func(e api.Export) []string {
			if !e.Complete {
				e.Type += ", broken off"
			}
			return []string{
				fmt.Sprint(e.Seq), day.Clock(e.At.Time()), e.UserID.String(), string(e.Role), e.Scope, e.Type,
				fmt.Sprint(e.Rows), e.Environment, unlessAltered(e.Altered, e.SHA256),
			}
		})
	if err == nil && slices.ContainsFunc(exports, func(e api.Export) bool { return e.Altered }) {
		return refusal.New(refusal.LogIntegrity, "An export's record has been altered in the database.")
	}
	return err
}
