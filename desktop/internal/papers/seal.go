package papers

import (
	"cmp"
	"database/sql"
	"errors"

	"github.com/google/uuid"
)

// ErrSealed refuses a change to papers that have been sealed.
var ErrSealed = errors.New("the working papers are sealed, and take nothing but addenda")

// A Seal records that the papers went into a sealed file. They are read-only from then on.
type Seal struct {
	ID uuid.UUID `json:"id"`
	// Key is the public key that signed the file.
	Key string `json:"key"`
}

func (s Seal) key() (kind, uuid.UUID) { return sealKind, s.ID }

func (s Seal) check() error { return checkText("the seal's key", s.Key, MaxText) }

// An Addendum is something added after the seal. It changes nothing that went before.
type Addendum struct {
	ID     uuid.UUID `json:"id"`
	Text   string    `json:"text"`
	Reason string    `json:"reason"`
}

func (a Addendum) key() (kind, uuid.UUID) { return addendumKind, a.ID }

func (a Addendum) check() error {
	return cmp.Or(checkGiven("the addendum", a.Text), checkText("the addendum", a.Text, MaxText),
		checkGiven("the reason for adding it", a.Reason), checkText("the reason for adding it", a.Reason, MaxText))
}

// AddAddendum adds to papers that are sealed.
func (p *Papers) AddAddendum(text, reason string) (Addendum, error) {
	if seals, err := list[Seal](p); len(seals) == 0 {
		return Addendum{}, cmp.Or(err, errors.New("the working papers are not sealed yet, so change them directly"))
	}
	a := Addendum{newID(), text, reason}
	return a, p.put(a)
}

func (k kind) mayFollowSeal() bool { return k == addendumKind || k == exportKind || k == sealKind }

// admit returns [ErrSealed] if it is too late for an item of this kind.
func admit(tx *sql.Tx, k kind) error {
	if k.mayFollowSeal() {
		return nil
	}
	var sealed bool
	if err := tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM items WHERE kind = 'seal')`).Scan(&sealed); err != nil || !sealed {
		return err
	}
	return ErrSealed
}

// Seal gives write every item, with a seal in the key's name, as plain JSON. The papers
// are sealed only if write succeeds, and they have not changed meanwhile.
func (p *Papers) Seal(key string, write func(text []byte) error) error {
	all, err := p.items()
	if err != nil {
		return err
	}
	author, _ := p.Author()
	seal, err := newItem(Seal{newID(), key}, history{Stamp: Stamp{author, p.stamp()}})
	if err != nil {
		return err
	}
	text, err := formatBackup(p.Firm, append(all, seal))
	if err != nil {
		return err
	}
	if err := write(text); err != nil {
		return err
	}
	return p.transact(func(tx *sql.Tx) error {
		// Another window or command may have written since. Items are never removed, so a count will show it.
		now, _, err := query(tx, `NOT INDEXED`)
		if err != nil {
			return err
		}
		if countLocked(now) != countLocked(all) {
			return errors.New("the working papers changed while they were being sealed")
		}
		return seal.row.store(tx)
	})
}

// countLocked counts the items of the kinds that a seal ends.
func countLocked(items []Item) (n int) {
	for _, item := range items {
		if !item.row.kind.mayFollowSeal() {
			n++
		}
	}
	return n
}

// Load merges the papers of a sealed file, as [Papers.Seal] gave them.
func (p *Papers) Load(text []byte) error {
	all, err := parseBackup(text)
	if err == nil {
		_, err = p.merge(all)
	}
	return err
}
