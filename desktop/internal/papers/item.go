package papers

import (
	"bytes"
	"cmp"
	"database/sql"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// A Stamp says who wrote something, and when. Papers from release 0.1 have no author.
type Stamp struct {
	Author string    `json:"author,omitzero"`
	At     time.Time `json:"at,omitzero"`
}

// IsZero reports whether nobody has written it.
func (s Stamp) IsZero() bool { return s.Author == "" && s.At.IsZero() }

func (s Stamp) String() string {
	author := cmp.Or(s.Author, "Author not recorded")
	if s.At.IsZero() {
		return author
	}
	return author + ", " + day.Clock(s.At)
}

// A history is what an item holds beside its paper.
type history struct {
	Stamp
	// Replaces are the versions that the author had seen, and meant to replace.
	Replaces []evidence.Hash `json:"replaces,omitempty"`
	Deleted  bool            `json:"deleted,omitzero"`
}

// An Item is one version of one paper.
type Item struct {
	// ID is the paper's, and Version is the hash of this item.
	ID      uuid.UUID
	Version evidence.Hash
	history

	paper paper
	row   row
}

// Kind names the type of paper.
func (i Item) Kind() string { return string(i.row.kind) }

// JSON returns the paper as it is stored.
func (i Item) JSON() jsontext.Value { return i.row.text }

func newItem(content paper, h history) (Item, error) {
	if err := content.check(); err != nil {
		return Item{}, err
	}
	text, textErr := json.Marshal(content, json.Deterministic(true))
	stamp, stampErr := json.Marshal(h)
	if err := cmp.Or(textErr, stampErr); err != nil {
		return Item{}, err
	}
	kind, _ := content.key()
	return row{kind: kind, text: text, stamp: stamp}.decode()
}

func (i Item) saysTheSame(other Item) bool {
	return i.Deleted == other.Deleted && (i.Deleted || bytes.Equal(i.row.text, other.row.text))
}

// heads returns the versions of one paper that none has replaced. The first is the
// one in force: the newest, except that a deletion never hides another's edit.
func heads(versions []Item) (found []Item) {
	if len(versions) == 1 {
		return versions
	}
	replaced := map[evidence.Hash]bool{}
	for _, v := range versions {
		for _, old := range v.Replaces {
			replaced[old] = true
		}
	}
	for _, v := range versions {
		// Two people who begin a paper in the same words have begun it once.
		twinReplaced := func(twin Item) bool { return replaced[twin.Version] && twin.saysTheSame(v) }
		if !replaced[v.Version] && (len(v.Replaces) > 0 || !slices.ContainsFunc(versions, twinReplaced)) {
			found = append(found, v)
		}
	}
	slices.SortFunc(found, func(a, b Item) int {
		switch {
		case a.Deleted == b.Deleted:
			return oldestFirst(b, a)
		case a.Deleted:
			return 1
		}
		return -1
	})
	return found
}

func oldestFirst(a, b Item) int {
	return cmp.Or(a.At.Compare(b.At), bytes.Compare(a.Version[:], b.Version[:]))
}

// A row is an item as it is stored.
type row struct {
	id    []byte
	kind  kind
	text  []byte
	stamp []byte
	sum   []byte
}

func (r row) hash() evidence.Hash {
	return evidence.Sum(slices.Concat(r.id, []byte(r.kind), r.text, r.stamp))
}

func (r row) whole() bool {
	sum := r.hash()
	return bytes.Equal(r.sum, sum[:]) && decoders[r.kind] != nil
}

// decode reads the kind, the text and the stamp, and works out the rest.
func (r row) decode() (item Item, err error) {
	if item.paper, err = decoders[r.kind](r.text); err != nil {
		return item, err
	}
	if len(r.stamp) > 0 {
		err = json.Unmarshal(r.stamp, &item.history)
	} else {
		// Release 0.1 kept only the time, in the paper itself.
		err = json.Unmarshal(r.text, &item.Stamp)
		r.stamp = nil
	}
	_, item.ID = item.paper.key()
	r.id = item.ID[:]
	item.Version = r.hash()
	r.sum = item.Version[:]
	item.row = r
	return item, err
}

func (r row) store(tx *sql.Tx) error {
	_, err := tx.Exec(`INSERT OR REPLACE INTO items VALUES (?, ?, ?, coalesce(?, x''), ?)`,
		r.id, r.kind, r.text, r.stamp, r.sum)
	return err
}
