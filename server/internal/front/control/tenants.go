package control

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A move is a change in a tenant's status.
type move struct {
	Verb, Summary, Action string
	From                  []store.TenantStatus
	To                    store.TenantStatus
	By                    []Role
}

var moves = []move{
	{
		"suspend", "Stop a tenant's writes", record.ActionSuspendService,
		[]store.TenantStatus{store.Active}, store.Suspended, compliance,
	},
	{
		"reinstate", "End a suspension", record.ActionReinstateService,
		[]store.TenantStatus{store.Suspended}, store.Active, compliance,
	},
	{
		"terminate", "End a tenant's service for good", record.ActionTerminateService,
		[]store.TenantStatus{store.Active, store.Suspended}, store.Terminated, superAdmin,
	},
}

func (p *Plane) find(ctx context.Context, slug string) (uuid.UUID, error) {
	id, err := p.Writer.Store.TenantBySlug(ctx, slug)
	if err == nil && id == uuid.Nil {
		err = refusal.New(refusal.NotFound, "There is no firm with the slug %q.", slug)
	}
	return id, err
}

// change is the one way in which an operator alters a tenant. It calls do, records the result in both the
// tenant's log and the operators' in one transaction, and signs the tenant's log at once.
func (p *Plane) change(
	ctx context.Context, c *call, action, slug, reason string, do func(*store.LogTx) (record.Facts, error),
) error {
	tenant, err := p.find(ctx, slug)
	if err := cmp.Or(err, checkReason(reason)); err != nil {
		return err
	}
	return p.Writer.Notary.SignAfter(ctx, tenant, func(tx *store.LogTx) error {
		if tx.Head.Status == store.Terminated {
			return refusal.New(refusal.IllegalTransition, "%s is terminated, and that is final.", slug)
		}
		facts, err := do(tx)
		if err != nil {
			return err
		}
		facts.Reason = reason
		act := c.act
		for _, value := range facts.Values() {
			act.Detail = strings.TrimPrefix(act.Detail+"; "+value.Label+": "+value.Show(nil), "; ")
		}
		facts.Operator = c.Name
		author := store.Author{Actor: record.Actor{ID: c.ID, Role: record.Operator}}
		if _, err := tx.Append(store.LogEntry(action, author, facts)); err != nil {
			return err
		}
		return p.log(tx.Tx, act)
	}, nil)
}

func (p *Plane) apply(ctx context.Context, c *call, m move, slug, reason string) error {
	return p.change(ctx, c, m.Action, slug, reason, func(tx *store.LogTx) (none record.Facts, err error) {
		if !slices.Contains(m.From, tx.Head.Status) {
			return none, refusal.New(refusal.IllegalTransition, "%s is already %s.", slug, tx.Head.Status)
		}
		if err := tx.SetStatusAndGates(m.To, tx.Head.Gates); err != nil || m.To != store.Terminated {
			return none, err
		}
		// Sessions cannot be forged without the key folder. With them deleted, editing
		// the status back in the database lets nobody in.
		_, err = tx.Exec(`DELETE FROM sessions; DELETE FROM links; DELETE FROM outbox; DELETE FROM api_credentials`)
		return none, err
	})
}

// A GateChange alters some of a tenant's gates, and leaves the rest.
type GateChange struct {
	Reason        string             `json:"reason" maxLength:"2000"`
	Enable        []store.Capability `json:"enable,omitzero" maxItems:"5" enum:"portal,auditor-access,sync,import,ledger"`
	Disable       []store.Capability `json:"disable,omitzero" maxItems:"5" enum:"portal,auditor-access,sync,import,ledger"`
	Jurisdictions []string           `json:"jurisdictions,omitzero" maxItems:"250" doc:"Country codes, in place of the present ones. An empty list permits any."`
}

var countryCode = regexp.MustCompile(`^[A-Z]{2}$`)

func (g GateChange) apply(gates store.Gates) (store.Gates, error) {
	enabled := func(c store.Capability) bool { return slices.Contains(g.Enable, c) }
	if slices.ContainsFunc(g.Disable, enabled) {
		return gates, refusal.Field("disable", "A capability cannot be both enabled and disabled.")
	}
	if slices.ContainsFunc(g.Jurisdictions, func(code string) bool { return !countryCode.MatchString(code) }) {
		return gates, refusal.Field("jurisdictions", "A jurisdiction is a country's two capital letters, such as GB.")
	}
	next := store.Gates{
		Withheld:      sorted(slices.DeleteFunc(slices.Concat(gates.Withheld, g.Disable), enabled)),
		Jurisdictions: gates.Jurisdictions,
	}
	if g.Jurisdictions != nil {
		next.Jurisdictions = sorted(g.Jurisdictions)
	}
	if next.Facts() == gates.Facts() {
		return gates, refusal.New(refusal.IllegalTransition, "That would change nothing.")
	}
	return next, nil
}

func (p *Plane) setGates(ctx context.Context, c *call, slug string, change GateChange) error {
	return p.change(ctx, c, record.ActionSetGates, slug, change.Reason, func(tx *store.LogTx) (record.Facts, error) {
		gates, err := change.apply(tx.Head.Gates)
		if err == nil {
			err = tx.SetStatusAndGates(tx.Head.Status, gates)
		}
		return gates.Facts(), err
	})
}
