package papers

import (
	"cmp"
	"database/sql"
	"errors"
	"io"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// Merge adds the items of a colleague's backup that are not here already: all of
// them, or after an error none. The order of merges does not matter.
func (p *Papers) Merge(r io.Reader, passphrase string) (added int, err error) {
	text, err := decrypt(r, passphrase)
	if err != nil {
		return 0, err
	}
	if firm := firmOf(text); firm != uuid.Nil && firm != p.Firm {
		return 0, errors.New("those papers are from a review of another firm's log, so nothing was merged")
	}
	theirs, err := parseBackup(text)
	if err != nil {
		return 0, err
	}
	return p.merge(theirs)
}

// Restore is [Papers.Merge] for a backup of one's own. It also brings back the
// papers that have been deleted since.
func (p *Papers) Restore(r io.Reader, passphrase string) (added int, err error) {
	text, err := decrypt(r, passphrase)
	if err != nil {
		return 0, err
	}
	theirs, err := parseBackup(text)
	if err != nil {
		return 0, err
	}
	sortItems(theirs)
	err = p.transact(func(tx *sql.Tx) error {
		if added, err = addItems(tx, theirs); err != nil {
			return err
		}
		revived, err := p.revive(tx, inForce(theirs))
		added += revived
		return err
	})
	if err != nil {
		return 0, err
	}
	return added, p.forgetLoss()
}

// revive brings back each of the papers that is deleted here, as it last stood.
func (p *Papers) revive(tx *sql.Tx, wanted []Item) (revived int, err error) {
	for _, item := range wanted {
		versions, _, err := query(tx, `WHERE id = ? AND kind = ?`, item.ID[:], item.row.kind)
		if err != nil {
			return 0, err
		}
		if last := heads(versions)[0]; last.Deleted && !item.Deleted {
			if err := p.apply(tx, change{content: last.paper}); err != nil {
				return 0, err
			}
			revived++
		}
	}
	return revived, nil
}

// CopyTo merges these papers into others of the same author. If some are damaged it
// copies the rest, and then says so.
func (p *Papers) CopyTo(other *Papers) error {
	all, unread := p.items()
	_, err := other.merge(all)
	if name, chosen := p.Author(); chosen && err == nil {
		err = other.SetAuthor(name)
	}
	return cmp.Or(err, unread)
}

func (p *Papers) merge(theirs []Item) (added int, err error) {
	err = p.transact(func(tx *sql.Tx) error {
		added, err = addItems(tx, theirs)
		return err
	})
	if err != nil {
		return 0, err
	}
	return added, nil
}

// addItems stores the items that are new, each in place of any damaged copy of it.
func addItems(tx *sql.Tx, theirs []Item) (added int, err error) {
	ours, damaged, err := query(tx, `NOT INDEXED`)
	if err != nil {
		return 0, err
	}
	held := map[evidence.Hash]bool{}
	for _, item := range ours {
		held[item.Version] = true
	}
	var fresh []Item
	for _, item := range theirs {
		if held[item.Version] {
			continue
		}
		if err := admit(tx, item.row.kind); err != nil {
			return 0, err
		}
		held[item.Version] = true
		fresh = append(fresh, item)
	}
	for number, r := range damaged {
		if held[r.hash()] || len(r.sum) == len(evidence.Hash{}) && held[evidence.Hash(r.sum)] {
			if _, err := tx.Exec(`DELETE FROM items WHERE rowid = ?`, number); err != nil {
				return 0, err
			}
		}
	}
	for _, item := range fresh {
		if err := item.row.store(tx); err != nil {
			return 0, err
		}
	}
	return len(fresh), nil
}

// A Conflict is the versions of one paper that were written without sight of each
// other. The first is in force until someone chooses.
type Conflict []Item

func conflictOf(versions []Item) (sides Conflict) {
next:
	for _, head := range heads(versions) {
		for _, side := range sides {
			if side.saysTheSame(head) {
				continue next
			}
		}
		sides = append(sides, head)
	}
	if len(sides) < 2 {
		return nil
	}
	return sides
}

// Keep settles a conflict in favour of one side. The others stay in the paper's history.
func (p *Papers) Keep(side Item) error {
	if side.paper == nil {
		return errors.New("choose the version to keep")
	}
	return p.transact(func(tx *sql.Tx) error {
		return p.apply(tx, change{content: side.paper, deleted: side.Deleted, settles: true})
	})
}
