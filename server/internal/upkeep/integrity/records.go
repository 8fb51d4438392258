package integrity

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Records gathers, from a log's entries, what each row should be. The zero value is ready.
type Records struct {
	byKind map[string]map[uuid.UUID]lastEntry
}

type lastEntry struct {
	seq int64
	// record is the hash of the record's text, or zero if the body is gone.
	record evidence.Hash
}

// Note takes the next entry.
func (r *Records) Note(c *evidence.Checked) {
	e := &c.Parsed
	if !e.AboutRecord() {
		return
	}
	if r.byKind == nil {
		r.byKind = map[string]map[uuid.UUID]lastEntry{}
	}
	if r.byKind[e.SubjectType] == nil {
		r.byKind[e.SubjectType] = map[uuid.UUID]lastEntry{}
	}
	if e.Action == evidence.ActionSweep {
		delete(r.byKind[e.SubjectType], e.SubjectID)
		return
	}
	last := lastEntry{seq: e.Seq}
	if body, err := evidence.ParseBody(c.Body); err == nil {
		last.record = evidence.Sum(body.Record)
	}
	r.byKind[e.SubjectType][e.SubjectID] = last
}

// How is the way in which a row departs from the log.
type How int

// The three ways.
const (
	Edited How = iota
	Added
	Deleted
)

// A RowFault is a row that is not the record of its last entry.
type RowFault struct {
	How  How
	Kind *record.Kind
	ID   uuid.UUID
	// Seq is the last entry, or [evidence.NoSeq] for a row that was added.
	Seq int64
	// Mendable means that the entry still has its body.
	Mendable bool

	text   []byte
	fields []string
}

func (f RowFault) String() string {
	name, entry := fmt.Sprintf("The %s %s", f.Kind.Noun(), f.ID), evidence.Number(f.Seq)
	switch {
	case f.How == Added:
		return name + " was added behind the log's back: the log has no such record."
	case f.How == Deleted:
		return fmt.Sprintf("%s was deleted behind the log's back: entry %s holds it.", name, entry)
	case f.fields != nil:
		return fmt.Sprintf("%s was edited behind the log's back: it differs from entry %s in %s.",
			name, entry, strings.Join(f.fields, ", "))
	}
	return fmt.Sprintf("%s was edited behind the log's back: its row is not as entry %s left it.", name, entry)
}

// A Comparison is of every row with its last entry.
type Comparison struct {
	Count int
	// Faults are in the order of [store.Kinds].
	Faults []RowFault
}

// Compare compares every row with the record in its last entry. It
// empties the Records, which cannot be used again.
func (r *Records) Compare(db *store.Store, tx *store.Tx) (c Comparison, err error) {
	for _, kind := range store.Kinds() {
		due, first := r.byKind[kind.Name], len(c.Faults)
		for row, err := range db.Rows(tx, kind) {
			if err != nil {
				return c, err
			}
			c.Count++
			last, logged := due[row.ID]
			delete(due, row.ID)
			known := !last.record.IsZero()
			if !logged {
				c.Faults = append(c.Faults, RowFault{How: Added, Kind: kind, ID: row.ID, Seq: evidence.NoSeq})
			} else if !row.Genuine || row.Seq != last.seq || known && evidence.Sum(row.Text) != last.record {
				c.Faults = append(c.Faults, RowFault{
					How: Edited, Kind: kind, ID: row.ID, Seq: last.seq, Mendable: known, text: row.Text,
				})
			}
		}
		for id, last := range due {
			// If the entry's body is gone too, no row is expected. A body that
			// should not be gone is reported with its entry.
			if !last.record.IsZero() {
				c.Faults = append(c.Faults, RowFault{How: Deleted, Kind: kind, ID: id, Seq: last.seq, Mendable: true})
			}
		}
		slices.SortFunc(c.Faults[first:], func(a, b RowFault) int {
			return cmp.Or(cmp.Compare(a.Seq, b.Seq), bytes.Compare(a.ID[:], b.ID[:]))
		})
	}
	for i := range c.Faults[:min(len(c.Faults), maxFindings)] {
		if f := &c.Faults[i]; f.How == Edited && f.Mendable {
			f.fields = changedFields(tx, f)
		}
	}
	return c, nil
}

// changedFields names the fields in which a row differs from its entry. It gives only names that the
// kind or the entry has, since any other was chosen by whoever edited the row.
func changedFields(tx *store.Tx, f *RowFault) (names []string) {
	var row map[string]jsontext.Value
	var logged struct {
		Record map[string]jsontext.Value `json:"record"`
	}
	for entry, err := range tx.Entries(f.Seq, f.Seq+1) {
		if err != nil || json.Unmarshal(bytes.Clone(entry.Body), &logged) != nil || json.Unmarshal(f.text, &row) != nil {
			return nil
		}
	}
	both := slices.Concat(slices.Collect(maps.Keys(row)), slices.Collect(maps.Keys(logged.Record)))
	for _, name := range slices.Compact(slices.Sorted(slices.Values(both))) {
		_, ours := logged.Record[name]
		if (ours || f.Kind.Field(name) != nil) && !bytes.Equal(row[name], logged.Record[name]) {
			names = append(names, name)
		}
	}
	return names
}
