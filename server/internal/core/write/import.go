package write

import (
	"bytes"
	"context"
	"maps"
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
	asked := attempt{Authority: authority, action: kind.Name + "." + record.Import, isImport: true}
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
		return w.addUnseen(tx, c, authority, kind, file)
	})
}

func (w *Writer) addUnseen(
	tx *store.LogTx, c *auth.Caller, authority Authority, kind *record.Kind, file api.Import,
) (result Result, err error) {
	sorted, err := sortRows(tx, kind, file)
	if err != nil {
		return result, err
	}
	result.Seq = tx.Head.Tree.Size - 1
	moved := map[uuid.UUID]bool{}
	for _, row := range sorted.fresh {
		req := Request{Authority: authority, Kind: kind, Verb: record.Import, Patch: file.Records[row.index],
			Facts: record.Facts{Source: file.Source}}
		if result, err = w.Apply(tx, c, req); err == nil {
			err = sorted.twins.Refuse(result.Record)
		}
		if err := sorted.problems.note(row.index, err); err != nil {
			return result, err
		}
		if result.Record != nil && !moved[record.Owner(result.Record)] {
			for _, ar := range movedBy(result) {
				moved[ar] = true
			}
		}
	}
	result.Added, result.Skipped = len(sorted.fresh), len(file.Records)-len(sorted.fresh)
	result.Differing = sorted.differing
	if err := sorted.problems.refusal(); err != nil || result.Added == 0 {
		return result, err
	}
	ars := slices.SortedFunc(maps.Keys(moved), func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
	return result, w.rescoreAfter(tx, c, result, ars...)
}

// maxProblems is as many problems as an import's refusal names. The import stops looking once it has so many.
const maxProblems = 20_000

// rowProblems gathers what is wrong with each row, so that one refusal can name them all.
type rowProblems []refusal.Problem

// note keeps err if it is the row's own fault, and otherwise returns it. With too many, it returns the refusal.
func (all *rowProblems) note(index int, err error) error {
	refused := refusal.Of(err)
	if !slices.Contains([]refusal.Code{refusal.Invalid, refusal.NotFound, refusal.IllegalTransition}, refused.Code) {
		return err
	}
	if refused.Details.Problems == nil {
		refused.Details.Problems = []refusal.Problem{{Message: refused.Message}}
	}
	for _, p := range refused.Details.Problems {
		if len(*all) == maxProblems {
			tooMany := refusal.Of(all.refusal())
			tooMany.Message += " The rest of the file was not checked."
			return &tooMany
		}
		p.Row = index + 1
		*all = append(*all, p)
	}
	return nil
}

func (all *rowProblems) refusal() error {
	slices.SortStableFunc(*all, func(a, b refusal.Problem) int { return a.Row - b.Row })
	return refusal.Problems(*all...)
}
