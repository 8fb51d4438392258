package desk

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/auth"
	"example.com/counterfoil/server/internal/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Import adds all of a file's records or none, under one step-up. Those that the
// firm already has are skipped, so importing a file twice adds nothing.
func (d *Desk) Import(ctx context.Context, c *auth.Caller, authority Authority, kind *record.Kind, file api.Import) (Result, error) {
	asked := attempt{Authority: authority, action: kind.Name + "." + record.Import}
	for _, patch := range file.Records {
		asked.content = append(asked.content, patch)
	}
	return d.transact(ctx, c, c.Scope(), asked, func(tx *store.LogTx) (result Result, err error) {
		if _, err := kind.Authorise(c.Actor, record.Import, nil); err != nil {
			return result, err
		}
		if n := len(file.Records); n == 0 || n > api.MaxImportRecords {
			return result, refusal.Field("records", "An import holds from 1 to 20,000 records.")
		}
		if err := record.CheckFileName(file.Source); err != nil {
			return result, err
		}
		fresh, err := unseen(tx, kind, file)
		if err != nil {
			return result, err
		}
		result.Seq = tx.Head.Tree.Size - 1
		for _, patch := range fresh {
			req := Request{Authority: authority, Kind: kind, Verb: record.Import, Patch: patch, Facts: record.Facts{Source: file.Source}}
			if result, err = d.Apply(tx, c, req); err != nil {
				return result, err
			}
		}
		result.Added, result.Skipped = len(fresh), len(file.Records)-len(fresh)
		if result.Added == 0 {
			return result, nil
		}
		return result, d.rescoreAfter(tx, c, result, uuid.Nil)
	})
}

// unseen returns the records that are new, or every row's problems together.
func unseen(tx *store.LogTx, kind *record.Kind, file api.Import) (fresh [][]byte, err error) {
	existing, err := tx.List(kind, uuid.Nil)
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, r := range existing {
		seen[kind.Identity(r)] = true
	}
	var problems []refusal.Problem
	for i, patch := range file.Records {
		r, err := kind.Action(record.Import).Apply(patch, &record.Change{Now: tx.Now(), Records: tx})
		if refused := refusal.Of(err); refused.Code != "" {
			if refused.Details.Problems == nil {
				refused.Details.Problems = []refusal.Problem{{Message: refused.Message}}
			}
			for _, p := range refused.Details.Problems {
				p.Row = i + 1
				problems = append(problems, p)
			}
		} else if err != nil {
			return nil, err
		} else if identity := kind.Identity(r); !seen[identity] {
			seen[identity], fresh = true, append(fresh, patch)
		}
	}
	return fresh, refusal.Problems(problems...)
}
