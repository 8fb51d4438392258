package papers

import (
	"bytes"
	"cmp"
	"database/sql"
	"fmt"
	"iter"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
)

var decoders = map[kind]func([]byte) (paper, error){
	engagementKind:  decode[Engagement],
	markKind:        decode[Mark],
	findingKind:     decode[Finding],
	sampleKind:      decode[Saved],
	exportKind:      decode[listedExport],
	questionKind:    decode[Question],
	requestKind:     decode[Request],
	dispositionKind: decode[Disposition],
	signOffKind:     decode[signOff],
	sealKind:        decode[Seal],
	sheetKind:       decode[Sheet],
	testKind:        decode[Test],
	addendumKind:    decode[Addendum],
	outsideKind:     decode[Outside],
	outsideFileKind: decode[outsideFile],
	fingerprintKind: decode[Fingerprint],
}

func decode[P paper](text []byte) (paper, error) {
	var content P
	err := json.Unmarshal(text, &content)
	return content, err
}

// list returns the papers of one type as they now stand, oldest first.
func list[P paper](p *Papers) ([]P, error) {
	var zero P
	kind, _ := zero.key()
	items, err := p.items(kind)
	return papersOf[P](inForce(items)), err
}

// find returns the paper with an id, or a blank one for the zero id.
func find[P paper](p *Papers, id uuid.UUID) (blank P, err error) {
	if id == uuid.Nil {
		return blank, nil
	}
	all, err := list[P](p)
	for _, content := range all {
		if _, its := content.key(); its == id {
			return content, nil
		}
	}
	kind, _ := blank.key()
	return blank, cmp.Or(err, fmt.Errorf("the working papers have no %s with the id %s", kind, id))
}

// papersOf picks out the papers of one type that are not deleted.
func papersOf[P paper](items []Item) []P {
	typed := []P{}
	for _, item := range items {
		if content, ok := item.paper.(P); ok && !item.Deleted {
			typed = append(typed, content)
		}
	}
	return typed
}

// inForce returns the version in force of each paper, even if that deletes it.
func inForce(items []Item) (current []Item) {
	for versions := range byPaper(items) {
		current = append(current, heads(versions)[0])
	}
	return current
}

// byPaper yields each paper's versions. The items are in the order of their ids.
func byPaper(items []Item) iter.Seq[[]Item] {
	return func(yield func([]Item) bool) {
		for len(items) > 0 {
			n := 1
			for n < len(items) && items[n].ID == items[0].ID && items[n].row.kind == items[0].row.kind {
				n++
			}
			if !yield(items[:n:n]) {
				return
			}
			items = items[n:]
		}
	}
}

func sortItems(items []Item) {
	slices.SortFunc(items, func(a, b Item) int {
		return cmp.Or(bytes.Compare(a.ID[:], b.ID[:]), cmp.Compare(a.row.kind, b.row.kind), oldestFirst(a, b))
	})
}

// items returns every version of the papers of the kinds given, or else of every kind.
func (p *Papers) items(wanted ...kind) ([]Item, error) {
	if p.err != nil {
		return nil, p.err
	}
	// Asking for all but the other kinds also finds a row whose kind is damaged.
	others := []kind{}
	for k := range decoders {
		if wanted != nil && !slices.Contains(wanted, k) {
			others = append(others, k)
		}
	}
	unwanted, _ := json.Marshal(others)
	found, damaged, err := query(p.db,
		`NOT INDEXED WHERE coalesce(kind, '') NOT IN (SELECT value FROM json_each(?))`, string(unwanted))
	if err == nil && len(damaged) > 0 {
		err = fmt.Errorf("%w: %d of them cannot be read, which restoring a backup may mend", ErrDamaged, len(damaged))
	}
	return found, explain(err)
}

type querier interface {
	Query(string, ...any) (*sql.Rows, error)
}

// query returns the items that a clause selects, and the damaged rows by their numbers.
func query(db querier, clause string, args ...any) (found []Item, damaged map[int64]row, err error) {
	rows, err := db.Query(`SELECT rowid, id, kind, paper, stamp, sum FROM items `+clause, args...)
	if err != nil {
		return nil, nil, err
	}
	defer rows.Close()
	damaged = map[int64]row{}
	for rows.Next() {
		var number int64
		var r row
		if rows.Scan(&number, &r.id, &r.kind, &r.text, &r.stamp, &r.sum) != nil || !r.whole() {
			damaged[number] = r
			continue
		}
		item, err := r.decode()
		if err != nil {
			return nil, nil, fmt.Errorf("read a %s in the working papers: %w", r.kind, err)
		}
		found = append(found, item)
	}
	sortItems(found)
	return found, damaged, rows.Err()
}
