package write

import (
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// sortedRows are a file's rows, sorted into the new, the known and the faulty.
type sortedRows struct {
	// fresh are the new ones, each after any that it corrects. What a record refers to
	// may come earlier in the file, so that is checked as it is added, and so are twins.
	fresh     []freshRow
	differing []api.DifferingRow
	problems  rowProblems
	// twins has been given the records that the firm holds.
	twins record.Twins
}

// A freshRow is a record of a file that the firm does not have.
type freshRow struct{ index, rank int }

// A rowSorter finds a file's new rows. Decoded, they are many times the size of the file, so it
// keeps only a hash of each one's identity, and decodes again the few at a time that it must compare.
type rowSorter struct {
	sortedRows
	tx   *store.LogTx
	kind *record.Kind
	file api.Import

	// groups are in the order of their first rows, and byIdentity indexes them.
	groups     []lookAlikes
	byIdentity map[evidence.Hash]int
	ars        map[uuid.UUID]bool
	known      []bool // by row
}

func sortRows(tx *store.LogTx, kind *record.Kind, file api.Import) (sortedRows, error) {
	s := rowSorter{
		tx: tx, kind: kind, file: file,
		byIdentity: map[evidence.Hash]int{}, ars: map[uuid.UUID]bool{}, known: make([]bool, len(file.Records)),
	}
	for _, step := range []func() error{s.groupRows, s.groupHeld, s.pairGroups} {
		if err := step(); err != nil {
			return sortedRows{}, err
		}
	}
	s.fresh = slices.DeleteFunc(s.fresh, func(row freshRow) bool { return s.known[row.index] })
	slices.SortStableFunc(s.fresh, func(a, b freshRow) int { return a.rank - b.rank })
	slices.SortFunc(s.differing, func(a, b api.DifferingRow) int { return a.Row - b.Row })
	return s.sortedRows, nil
}

func (s *rowSorter) decode(index int) (record.Record, error) {
	return s.kind.Action(record.Import).Apply(s.file.Records[index], &record.Change{Now: s.tx.Now()})
}

func (s *rowSorter) identity(r record.Record) evidence.Hash {
	return evidence.Sum([]byte(s.kind.Identity(r)))
}

// groupRows takes each valid row for fresh, and puts it with those of its identity.
func (s *rowSorter) groupRows() error {
	for i := range s.file.Records {
		r, refused := s.decode(i)
		if err := s.problems.note(i, refused); err != nil {
			return err
		} else if refused != nil {
			continue
		}
		identity := s.identity(r)
		at, begun := s.byIdentity[identity]
		if !begun {
			at, s.groups = len(s.groups), append(s.groups, lookAlikes{})
			s.byIdentity[identity] = at
		}
		s.groups[at].rows = append(s.groups[at].rows, i)
		s.fresh = append(s.fresh, freshRow{i, s.kind.Rank(r)})
		s.ars[r.Base().ARID] = true
	}
	return nil
}

// groupHeld adds the records that the rows could be copies of. A record's
// identity includes its AR, if it has one, so no other AR's need be read.
func (s *rowSorter) groupHeld() error {
	if len(s.groups) == 0 {
		return nil
	} else if s.ars[uuid.Nil] {
		clear(s.ars) // That lists everyone's.
	}
	ids, err := s.tx.IDs(s.kind, slices.Collect(maps.Keys(s.ars)))
	if err != nil {
		return err
	}
	for some := range slices.Chunk(ids, comparedAtOnce) {
		held, err := s.readHeld(some)
		if err != nil {
			return err
		}
		for _, r := range held {
			s.twins.Add(r)
			if at, inFile := s.byIdentity[s.identity(r)]; inFile {
				s.groups[at].held = append(s.groups[at].held, r.Base().ID)
			}
		}
	}
	s.byIdentity = nil
	return nil
}

func (s *rowSorter) readHeld(ids []uuid.UUID) ([]record.Record, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	held, err := s.tx.ListByID(s.kind, ids)
	if err != nil {
		return nil, err
	}
	if err := record.AddNames(s.tx, held...); err != nil {
		return nil, err
	}
	return held, s.tx.Release()
}
