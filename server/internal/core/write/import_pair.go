package write

import (
	"iter"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// lookAlikes are rows of a file, by index, and the held records that they may be copies of.
type lookAlikes struct {
	rows []int
	held []uuid.UUID
}

// comparedAtOnce is about as many rows, and as many held records, as an import has decoded at one time.
const comparedAtOnce = 500

// pairGroups finds the rows that copy a held record or an earlier row.
func (s *rowSorter) pairGroups() error {
	var batch lookAlikes
	for _, group := range s.groups {
		if len(group.rows)+len(group.held) == 1 {
			continue
		}
		for part := range group.parts(s.file.KeepAlike && s.kind.Recurs()) {
			batch.rows, batch.held = append(batch.rows, part.rows...), append(batch.held, part.held...)
			if len(batch.rows) < comparedAtOnce && len(batch.held) < comparedAtOnce {
				continue
			}
			if err := s.pair(batch); err != nil {
				return err
			}
			batch = lookAlikes{}
		}
	}
	return s.pair(batch)
}

// parts cuts up the look-alikes of one identity, so that each part can be
// paired on its own. pairOnce means that a held record accounts for only one row.
func (g lookAlikes) parts(pairOnce bool) iter.Seq[lookAlikes] {
	return func(yield func(lookAlikes) bool) {
		held := g.held
		for rows := range slices.Chunk(g.rows, comparedAtOnce) {
			part := lookAlikes{rows, held[:min(len(held), comparedAtOnce)]}
			if pairOnce {
				held = held[len(part.held):]
			} else if len(held) == 0 && rows[0] != g.rows[0] {
				part.rows = append([]int{g.rows[0]}, rows...) // The first is new, and the rest are copies of it.
			}
			if !yield(part) {
				return
			}
		}
	}
}

func (s *rowSorter) pair(batch lookAlikes) error {
	held, err := s.readHeld(batch.held)
	if err != nil {
		return err
	}
	incoming := make([]record.Record, len(batch.rows))
	for n, i := range batch.rows {
		if incoming[n], err = s.decode(i); err != nil {
			return err
		}
	}
	for n, known := range s.kind.Pair(held, incoming, s.file.KeepAlike) {
		if known == nil {
			continue
		}
		r, i := incoming[n], batch.rows[n]
		s.known[i] = true
		if err := s.problems.note(i, contradiction(known, r)); err != nil {
			return err
		}
		if fields := newsIn(s.file.Records[i], known, r); fields != nil && len(s.differing) < maxDiffering {
			s.differing = append(s.differing, api.DifferingRow{Row: i + 1, Fields: fields})
		}
	}
	return nil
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
