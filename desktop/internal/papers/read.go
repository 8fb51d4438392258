package papers

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
)

var decoders = map[kind]func([]byte) (paper, error){
	engagementKind: decode[Engagement],
	markKind:       decode[Mark],
	findingKind:    decode[Finding],
	sampleKind:     decode[Saved],
	exportKind:     decode[listedExport],
}

func decode[P paper](text []byte) (paper, error) {
	var content P
	err := json.Unmarshal(text, &content)
	return content, err
}

// list returns the papers of one type, oldest first.
func list[P paper](p *Papers) ([]P, error) {
	var zero P
	kind, _ := zero.key()
	found, err := p.read(kind)
	typed := make([]P, len(found))
	for i, content := range found {
		typed[i] = content.(P)
	}
	return typed, err
}

// read returns the papers of the kinds given, or else of every kind.
func (p *Papers) read(wanted ...kind) (found []paper, err error) {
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
	rows, err := p.db.Query(`SELECT id, kind, paper, sum FROM papers NOT INDEXED
		WHERE coalesce(kind, '') NOT IN (SELECT value FROM json_each(?)) ORDER BY id`, string(unwanted))
	if err != nil {
		return nil, explain(err)
	}
	defer rows.Close()
	damaged := 0
	for rows.Next() {
		var r row
		if rows.Scan(&r.id, &r.kind, &r.text, &r.sum) != nil || !r.whole() || decoders[r.kind] == nil {
			damaged++
			continue
		}
		content, err := decoders[r.kind](r.text)
		if err != nil {
			return found, fmt.Errorf("read a %s in the working papers: %w", r.kind, err)
		}
		found = append(found, content)
	}
	if damaged > 0 {
		err = fmt.Errorf("%w: %d of them cannot be read, which restoring a backup may mend", ErrDamaged, damaged)
	}
	return found, cmp.Or(explain(rows.Err()), err)
}
