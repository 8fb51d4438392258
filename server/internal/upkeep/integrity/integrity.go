// Package integrity checks that a tenant's database is as the server left it, and
// raises an incident if it is not.
//
// The check signs nothing and appends nothing of its own, so it works on a log that
// the notary refuses. It goes on past each failure, to name all that it can.
package integrity

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Checker checks the integrity of any tenant on the server.
type Checker struct {
	Writer *write.Writer
	Copy   *durable.Copy
	// Alert sends an email, or is nil. Operator is an address that hears of every incident, or "".
	Alert    func(ctx context.Context, to []string, subject, text string) error
	Operator string
}

// examine reports on the tenant. Its error means that it could not look.
func (c Checker) examine(ctx context.Context, tenant uuid.UUID) (Report, error) {
	db := c.Writer.Store
	r := Report{Tenant: tenant, CheckedAt: db.Now().UTC(), Findings: []Finding{}}
	// The checkpoints are read before the snapshot, which is then no older than any.
	signed, err := db.Keys.AllSigned(tenant)
	if err != nil {
		return r, err
	}
	copied := c.openCopy(ctx, &r)
	if copied != nil {
		checkpoint, _ := copied.Checkpoint()
		signed = append(signed, checkpoint)
	}
	var head store.Head
	var found *inventory.Inventory
	err = db.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) (err error) {
		if err := tx.QueryRow(`SELECT slug FROM tenants`).Scan(&r.Firm); err != nil {
			return err
		}
		shown, err := r.noteStops(tx)
		if err == nil {
			head, found, err = examineDatabase(db, tx, append(signed, shown...), &r)
		}
		if err != nil {
			return err
		}
		return examineAnchors(tx, head.Key.Name(), &r)
	})
	if err == nil && found != nil {
		r.Files, r.Losses = len(found.Files), len(found.Losses)
		err = r.addGaps(InLog, InFiles, "", *found, blob.Opener(c.Writer.Files, tenant))
	}
	if err == nil && copied != nil && head.Genuine() {
		examineCopy(copied, head.Key, &r)
	}
	r.OK = r.Failures == 0
	return r, errors.Join(err, ctx.Err())
}

// openCopy brings the durable copy up to date, which shows that it can be written, and opens it. If shipping
// fails because the log is broken, that is left for the rest of the check to report.
func (c Checker) openCopy(ctx context.Context, r *Report) *durable.Log {
	if err := c.Copy.Ship(ctx, r.Tenant); err != nil && refusal.Of(err).Code != refusal.LogIntegrity {
		r.addf(InCopy, "The server could not %v.", err)
	}
	copied, err := c.Copy.Read(ctx, r.Tenant)
	if err != nil {
		r.addf(InCopy, "The durable copy cannot be read: %v.", err)
		return nil
	}
	return copied
}

func examineCopy(copied *durable.Log, key evidence.Key, r *Report) {
	const lead = "In the durable copy: "
	found, err := copied.Inventory(key, inventory.Options{Now: r.CheckedAt})
	if err == nil {
		r.Copied = found.Tree.Size
		err = r.addGaps(InCopy, InCopy, lead, found, copied.Attachment)
	}
	if failure, failed := errors.AsType[*evidence.Failure](err); failed {
		r.addFailure(InCopy, lead, failure)
	} else if err != nil {
		r.addf(InCopy, "The durable copy cannot be read: %v.", err)
	}
}
