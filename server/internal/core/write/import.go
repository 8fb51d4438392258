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
var ErrImportSize = refusal.Field("records", "An import holds from 1 to 250,000 records.")

// Import adds all of a file's records or none, under one step-up. Those that the
// firm already has are skipped, so importing a file twice adds nothing.
func (w *Writer) Import(
	ctx context.Context, c *auth.Caller, authority Authority, kind *record.Kind, file api.Import,
) (Result, error) {
	asked := attempt{Authority: authority, action: kind.Name + "." + record.Import}
	for _, patch := range file.Records {
		asked.content = append(asked.content, patch)
	}
	if file.KeepAlike {
		asked.content = append(asked.content, []byte("keepAlike"))
	}
	w.prepareToScore(ctx, c.Tenant)
	return w.transact(ctx, c, c.Scope(), asked, func(tx *store.LogTx) (result Result, err error) {
		if _, err := kind.Authorise(c.Actor, record.Import, nil); err != nil {
			return result, err
		}
		if n := len(file.Records); n == 0 || n > api.MaxImportRows {
			return result, ErrImportSize
		}
		if err := record.CheckFileName(file.Source); err != nil {
			return result, err
		}
		fresh, differing, problems, err := unseen(tx, kind, file)
		if err != nil {
			return result, err
		}
		result.Seq = tx.Head.Tree.Size - 1
		var ars []uuid.UUID
		for _, row := range fresh {
			req := Request{Authority: authority, Kind: kind, Verb: record.Import, Patch: file.Records[row.index],
				Facts: record.Facts{Source: file.Source}}
			result, err = w.Apply(tx, c, req)
			if err := problems.note(row.index, err); err != nil {
				return result, err
			}
			if result.Record != nil {
				ars = append(ars, movedBy(result)...)
			}
		}
		result.Added, result.Skipped = len(fresh), len(file.Records)-len(fresh)
		result.Differing = differing
		if err := problems.refusal(); err != nil || result.Added == 0 {
			return result, err
		}
		slices.SortFunc(ars, func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
		return result, w.rescoreAfter(tx, c, result, slices.Compact(ars)...)
	})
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
