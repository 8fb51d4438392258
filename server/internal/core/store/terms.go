package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Capability is a part of the service that the operator can withhold from a tenant.
type Capability string

// The capabilities.
const (
	Portal        Capability = "portal"
	AuditorAccess Capability = "auditor-access"
	Sync          Capability = "sync"
	Import        Capability = "import"
	Ledger        Capability = "ledger"
)

// Capabilities lists them all.
var Capabilities = []Capability{Portal, AuditorAccess, Sync, Import, Ledger}

// Gates are the operator's limits on a tenant. The zero value has none.
type Gates struct {
	Withheld []Capability
	// Jurisdictions are where its ARs may be, as country codes. With none, they may be anywhere.
	Jurisdictions []string
}

// Granted returns the capabilities that are not withheld.
func (g Gates) Granted() []Capability { return Except(g.Withheld) }

// Except returns the capabilities other than those given.
func Except(these []Capability) []Capability {
	return slices.DeleteFunc(slices.Clone(Capabilities), func(c Capability) bool { return slices.Contains(these, c) })
}

// Allow refuses a capability that is withheld.
func (g Gates) Allow(c Capability) error {
	if slices.Contains(g.Withheld, c) {
		return refusal.New(refusal.Forbidden, "The server's operator has turned %q off for this firm.", c)
	}
	return nil
}

// Permit refuses a jurisdiction that is not the tenant's.
func (g Gates) Permit(jurisdiction string) error {
	if len(g.Jurisdictions) > 0 && !slices.Contains(g.Jurisdictions, jurisdiction) {
		return refusal.New(refusal.Forbidden, "The server's operator permits this firm ARs in %s only, and not in %s.",
			strings.Join(g.Jurisdictions, ", "), jurisdiction)
	}
	return nil
}

// The words in the log for an empty list.
const (
	noCapability = "none"
	anywhere     = "any"
	separator    = ", "
)

// Facts returns the gates as the log records them.
func (g Gates) Facts() record.Facts {
	var granted []string
	for _, c := range g.Granted() {
		granted = append(granted, string(c))
	}
	return record.Facts{
		Capabilities:  cmp.Or(strings.Join(granted, separator), noCapability),
		Jurisdictions: cmp.Or(strings.Join(g.Jurisdictions, separator), anywhere),
	}
}

func gatesOf(facts record.Facts) (g Gates) {
	granted := strings.Split(facts.Capabilities, separator)
	g.Withheld = slices.DeleteFunc(slices.Clone(Capabilities), func(c Capability) bool {
		return slices.Contains(granted, string(c))
	})
	if facts.Jurisdictions != anywhere {
		g.Jurisdictions = strings.Split(facts.Jurisdictions, separator)
	}
	return g
}

// terms encodes the status and gates for the head's MAC. For an active tenant with no gates it returns nothing.
func (h *Head) terms() []byte {
	if cmp.Or(h.Status, Active) == Active && len(h.Gates.Withheld)+len(h.Gates.Jurisdictions) == 0 {
		return nil
	}
	return fmt.Appendf(nil, "%q %q %q", h.Status, h.Gates.Withheld, h.Gates.Jurisdictions)
}

// SetStatusAndGates changes the tenant's status and gates. The caller appends the entry that says so.
func (t *LogTx) SetStatusAndGates(status TenantStatus, gates Gates) error {
	t.Head.Status, t.Head.Gates = status, gates
	if _, err := t.Exec(`SELECT set_terms($1, $2, $3)`, status, gates.Withheld, gates.Jurisdictions); err != nil {
		return fmt.Errorf("set the tenant's terms: %w", err)
	}
	if err := t.Flush(); err != nil {
		return err
	}
	_, err := t.Exec(`UPDATE log_heads SET mac = $1`, t.Head.MAC(t.store.Keys))
	return err
}

var statusAfter = map[string]TenantStatus{
	record.ActionSuspendService: Suspended, record.ActionReinstateService: Active, record.ActionTerminateService: Terminated,
}

// LoggedTerms returns the status and gates that the log's entries lead to.
func (t *Tx) LoggedTerms() (status TenantStatus, gates Gates, err error) {
	status = Active
	actions := append(slices.Collect(maps.Keys(statusAfter)), record.ActionSetGates)
	for entry, err := range t.entries(`SELECT event, body, client FROM audit_events
		WHERE subject_id = current_tenant() AND action = ANY ($1) ORDER BY seq`, actions) {
		if err != nil {
			return status, gates, err
		}
		event, err := evidence.ParseEvent(entry.Event)
		if err != nil {
			return status, gates, err
		}
		status = cmp.Or(statusAfter[event.Action], status)
		if body, err := evidence.ParseBody(entry.Body); err == nil && event.Action == record.ActionSetGates {
			gates = gatesOf(record.DecodeFacts(body.Data))
		}
	}
	return status, gates, nil
}
