package command

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

type operatorCommands struct {
	Bootstrap operatorBootstrap `cmd:"" help:"Make the first super-admin. This needs the database and the key folder."`
	Add       operatorAdd       `cmd:"" help:"Add an operator, or replace one's role and secrets."`
	List      operatorList      `cmd:"" help:"List the operators."`
	Disable   operatorDisable   `cmd:"" help:"End an operator's access."`
	Renew     operatorRenew     `cmd:"" help:"Exchange your token for a new one."`
	Log       operatorLog       `cmd:"" help:"Read the log of operators' acts, newest first."`
}

type operatorBootstrap struct {
	app.Config `embed:""`
	Name       string `arg:"" help:"Their name, as the logs will show it."`
	Replace    bool   `env:"-" help:"Give new secrets to an operator who has lost theirs."`
	Output     output `embed:""`
}

func (o *operatorBootstrap) Run(ctx context.Context) error {
	server, err := app.Open(ctx, o.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	secrets, err := server.Plane().Bootstrap(ctx, o.Name, o.Replace)
	return show(o.Output, []control.Secrets{secrets}, err, "", secretLines)
}

func secretLines(s control.Secrets) []string {
	text := fmt.Sprintf("%s is %s. These secrets are not shown again.\nToken, until %s:\n%s",
		s.Operator.Name, s.Operator.Role, day.Clock(s.Operator.ExpiresAt), s.Token)
	if s.TOTP != "" {
		text += "\nAuthenticator:\n" + s.TOTP
	}
	return strings.Split(text, "\n")
}

type operatorAdd struct {
	Plane   remote       `embed:""`
	Name    string       `arg:"" help:"Their name, as the logs will show it."`
	Role    control.Role `required:"" enum:"super-admin,compliance,ops,auditor" help:"super-admin, compliance, ops or auditor."`
	Replace bool         `env:"-" help:"Give this role and new secrets to an operator who exists."`
}

func (o *operatorAdd) Run(ctx context.Context) error {
	secrets, err := post[control.Secrets](ctx, o.Plane, "/operators",
		control.Appointment{Name: o.Name, Role: o.Role, Replace: o.Replace})
	return show(o.Plane.Output, secrets, err, "", secretLines)
}

type operatorRenew struct {
	Plane remote `embed:""`
}

func (o *operatorRenew) Run(ctx context.Context) error {
	secrets, err := post[control.Secrets](ctx, o.Plane, "/token", struct{}{})
	return show(o.Plane.Output, secrets, err, "", secretLines)
}

const operatorHeadings = "NAME\tROLE\tTOKEN ENDS"

func operatorRow(o control.Operator) []string {
	if o.Disabled {
		return []string{o.Name, string(o.Role), "disabled"}
	}
	return []string{o.Name, string(o.Role), day.Clock(o.ExpiresAt)}
}

type operatorList struct {
	Plane remote `embed:""`
}

func (o *operatorList) Run(ctx context.Context) error {
	operators, err := get[control.Operator](ctx, o.Plane, "/operators")
	return show(o.Plane.Output, operators, err, operatorHeadings, operatorRow)
}

type operatorDisable struct {
	Plane  remote `embed:""`
	Name   string `arg:"" help:"The operator."`
	Reason string `required:"" help:"Why, for the log."`
}

func (o *operatorDisable) Run(ctx context.Context) error {
	disabled, err := post[control.Operator](ctx, o.Plane,
		"/operators/"+url.PathEscape(o.Name)+"/disable", control.Reason{Reason: o.Reason})
	return show(o.Plane.Output, disabled, err, operatorHeadings, operatorRow)
}

type operatorLog struct {
	Plane remote `embed:""`
	Page  paging `embed:""`
}

func (o *operatorLog) Run(ctx context.Context) error {
	acts, err := get[control.Act](ctx, o.Plane, "/acts"+o.Page.query())
	err = show(o.Plane.Output, acts, err, "SEQ\tTIME\tOPERATOR\tACT\tSUBJECT\tRESULT\tDETAIL", func(a control.Act) []string {
		return []string{
			fmt.Sprint(a.Seq), day.Clock(a.At), a.Operator, a.Action, a.Subject,
			unlessAltered(a.Altered, cmp.Or(a.Refusal, "done")), a.Detail,
		}
	})
	if err == nil && slices.ContainsFunc(acts, func(a control.Act) bool { return a.Altered }) {
		return refusal.New(refusal.LogIntegrity, "The operators' log has been altered in the database.")
	}
	return err
}

func unlessAltered(altered bool, text string) string {
	if altered {
		return "ALTERED"
	}
	return text
}
