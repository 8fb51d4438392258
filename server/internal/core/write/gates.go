package write

import (
	"context"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// gated refuses a change that the operator's gates rule out. An AR in a jurisdiction
// that has since been withdrawn can still be edited and wound down, but not activated.
func gated(gates store.Gates, action *record.Action, before, after record.Record) error {
	if err := gates.Allow(store.Import); err != nil && action.Verb == record.Import {
		return err
	}
	switch after := after.(type) {
	case *record.LedgerEntry:
		return gates.Allow(store.Ledger)
	case *record.AR:
		if was, _ := before.(*record.AR); was == nil || was.Jurisdiction != after.Jurisdiction || action.To == record.Active {
			return gates.Permit(after.Jurisdiction)
		}
	}
	return nil
}

// RefuseProgram refuses, and logs, a request that an API credential cannot make.
func (w *Writer) RefuseProgram(ctx context.Context, c *auth.Caller, route string) error {
	return w.logRefusal(ctx, c, record.Facts{Action: route},
		refusal.New(refusal.Forbidden, "An API credential can only read records and the audit log."))
}
