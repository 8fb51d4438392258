package write

import (
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A freshRow is a record of a file that the firm does not have.
type freshRow struct{ index, rank int }

// unseen returns the records that are new, each after any that it corrects. What
// a record refers to may come earlier in the file, so that is checked as it is added.
func unseen(tx *store.LogTx, kind *record.Kind, file api.Import) (
	fresh []freshRow, differing []api.DifferingRow, problems rowProblems, err error,
) {
	var incoming []record.Record
	var indexes []int // of the incoming records, in the file
	for i, patch := range file.Records {
		r, refused := kind.Action(record.Import).Apply(patch, &record.Change{Now: tx.Now()})
		if err := problems.note(i, refused); err != nil {
			return nil, nil, nil, err
		} else if refused != nil {
			continue
		}
		incoming, indexes = append(incoming, r), append(indexes, i)
	}
	held, err := heldBeside(tx, kind, incoming)
	if err != nil {
		return nil, nil, nil, err
	}
	var twins record.Twins
	for _, r := range held {
		twins.Add(r)
	}
	for n, known := range kind.Pair(held, incoming, file.KeepAlike) {
		r, i := incoming[n], indexes[n]
		if known == nil {
			if err := problems.note(i, twins.Refuse(r)); err != nil {
				return nil, nil, nil, err
			}
			fresh = append(fresh, freshRow{i, kind.Rank(r)})
			continue
		}
		if err := problems.note(i, contradiction(known, r)); err != nil {
			return nil, nil, nil, err
		}
		if fields := newsIn(file.Records[i], known, r); fields != nil && len(differing) < maxDiffering {
			differing = append(differing, api.DifferingRow{Row: i + 1, Fields: fields})
		}
	}
	slices.SortStableFunc(fresh, func(a, b freshRow) int { return a.rank - b.rank })
	return fresh, differing, problems, nil
}

// heldBeside returns the records that the incoming ones could be copies of. A record's
// identity includes its AR, if it has one, so no other AR's need be read.
func heldBeside(tx *store.LogTx, kind *record.Kind, incoming []record.Record) (held []record.Record, err error) {
	ars := map[uuid.UUID]bool{}
	for _, r := range incoming {
		ars[r.Base().ARID] = true
	}
	if ars[uuid.Nil] {
		ars = map[uuid.UUID]bool{uuid.Nil: true} // That lists everyone's.
	}
	for ar := range ars {
		records, err := tx.List(kind, ar)
		if err != nil {
			return nil, err
		}
		held = append(held, records...)
	}
	return held, record.AddNames(tx, held...)
}

// maxDiffering is as many differing rows as a reply names.
const maxDiffering = 1000

// newsIn names the members of a patch that differ from the record which the firm has.
func newsIn(patch jsontext.Value, known, r record.Record) (names []string) {
	news := record.News(known, r)
	if news == nil {
		return nil
	}
	var given map[string]jsontext.Value
	_ = json.Unmarshal(patch, &given) // It has been applied, so it is an object.
	for _, f := range news {
		if given[f.Name] != nil {
			names = append(names, f.Name)
		}
	}
	return names
}

// contradiction refuses to skip a ledger entry as known when it is not the same. Any
// other record may have been edited since the file was first imported.
func contradiction(known, r record.Record) error {
	if e, ok := known.(*record.LedgerEntry); ok && e.Contradicts(r.(*record.LedgerEntry)) {
		return refusal.Field("txId", "The ledger already has “%s”, as %s on %s (%s). To correct it, reverse it.",
			e.TxID, e.Pence.In(e.Currency), e.Date.Long(), record.Label(e.Kind))
	}
	return nil
}
