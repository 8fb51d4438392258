package write

import (
	"bytes"
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// ErrImportSize is the refusal for an import of too few records or too many.
var ErrImportSize = refusal.Field("records", "An import holds from 1 to 20,000 records.")

// Import adds all of a file's records or none, under one step-up. Those that the
// firm already has are skipped, so importing a file twice adds nothing.
func (w *Writer) Import(ctx context.Context, c *auth.Caller, authority Authority, kind *record.Kind, file api.Import) (Result, error) {
	asked := attempt{Authority: authority, action: kind.Name + "." + record.Import}
	for _, patch := range file.Records {
		asked.content = append(asked.content, patch)
	}
	w.prepareToScore(ctx, c.Tenant)
	return w.transact(ctx, c, c.Scope(), asked, func(tx *store.LogTx) (result Result, err error) {
		if _, err := kind.Authorise(c.Actor, record.Import, nil); err != nil {
			return result, err
		}
		if n := len(file.Records); n == 0 || n > api.MaxImportRecords {
			return result, ErrImportSize
		}
		if err := record.CheckFileName(file.Source); err != nil {
			return result, err
		}
		fresh, problems, err := unseen(tx, kind, file)
		if err != nil {
			return result, err
		}
		result.Seq = tx.Head.Tree.Size - 1
		var ars []uuid.UUID
		for _, row := range fresh {
			req := Request{Authority: authority, Kind: kind, Verb: record.Import, Patch: file.Records[row.index], Facts: record.Facts{Source: file.Source}}
			result, err = w.Apply(tx, c, req)
			if err := problems.note(row.index, err); err != nil {
				return result, err
			}
			if result.Record != nil {
				ars = append(ars, record.Owner(result.Record))
			}
		}
		result.Added, result.Skipped = len(fresh), len(file.Records)-len(fresh)
		if err := problems.refusal(); err != nil || result.Added == 0 {
			return result, err
		}
		slices.SortFunc(ars, func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
		return result, w.rescoreAfter(tx, c, result, slices.Compact(ars)...)
	})
}

// A freshRow is a record of a file that the firm does not have.
type freshRow struct{ index, rank int }

// unseen returns the records that are new, each after any that it corrects. What
// a record refers to may come earlier in the file, so that is checked as it is added.
func unseen(tx *store.LogTx, kind *record.Kind, file api.Import) (fresh []freshRow, problems rowProblems, err error) {
	seen, listed := map[string]record.Record{}, map[uuid.UUID]bool{}
	for i, patch := range file.Records {
		r, err := kind.Action(record.Import).Apply(patch, &record.Change{Now: tx.Now()})
		if err == nil && !listed[r.Base().ARID] {
			// A record's identity includes its AR, if it has one, so no other AR's need be read.
			existing, err := tx.List(kind, r.Base().ARID)
			if err != nil {
				return nil, nil, err
			}
			listed[r.Base().ARID] = true
			for _, known := range existing {
				seen[kind.Identity(known)] = known
			}
		}
		if err == nil {
			if known, ok := seen[kind.Identity(r)]; ok {
				err = contradiction(known, r)
			} else {
				seen[kind.Identity(r)], fresh = r, append(fresh, freshRow{i, kind.Rank(r)})
			}
		}
		if err := problems.note(i, err); err != nil {
			return nil, nil, err
		}
	}
	slices.SortStableFunc(fresh, func(a, b freshRow) int { return a.rank - b.rank })
	return fresh, problems, nil
}

// contradiction refuses to skip a ledger entry as known when it is not the same. Any
// other record may have been edited since the file was first imported.
func contradiction(known, r record.Record) error {
	if e, ok := known.(*record.LedgerEntry); ok && e.Contradicts(r.(*record.LedgerEntry)) {
		return refusal.Field("txId", "The ledger already has “%s”, as %s on %s (%s). To correct it, reverse it.", e.TxID, e.Pence.In(e.Currency), e.Date.Long(), record.Label(e.Kind))
	}
	return nil
}

// rowProblems gathers what is wrong with each row, so that one refusal can name them all.
type rowProblems []refusal.Problem

// note keeps err if it is the row's own fault, and otherwise returns it.
func (all *rowProblems) note(index int, err error) error {
	refused := refusal.Of(err)
	if !slices.Contains([]refusal.Code{refusal.Invalid, refusal.NotFound, refusal.IllegalTransition}, refused.Code) {
		return err
	}
	if refused.Details.Problems == nil {
		refused.Details.Problems = []refusal.Problem{{Message: refused.Message}}
	}
	for _, p := range refused.Details.Problems {
		p.Row = index + 1
		*all = append(*all, p)
	}
	return nil
}

func (all *rowProblems) refusal() error {
	slices.SortStableFunc(*all, func(a, b refusal.Problem) int { return a.Row - b.Row })
	return refusal.Problems(*all...)
}
