package papers

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// A change is a new version of a paper.
type change struct {
	content paper
	deleted bool
	// settles means that it replaces every side of a conflict, and not only the one in force.
	settles bool
}

// put adds a version of each paper: of all, or after an error of none.
func (p *Papers) put(contents ...paper) error {
	return p.transact(func(tx *sql.Tx) error {
		for _, content := range contents {
			if err := p.apply(tx, change{content: content}); err != nil {
				return err
			}
		}
		return nil
	})
}

// apply is the only way in which this computer writes an item. A change that changes nothing adds none.
func (p *Papers) apply(tx *sql.Tx, c change) error {
	kind, id := c.content.key()
	if err := admit(tx, kind); err != nil {
		return err
	}
	versions, _, err := query(tx, `WHERE id = ? AND kind = ?`, id[:], kind)
	if err != nil {
		return err
	}
	author, _ := readAuthor(tx)
	h := history{Stamp: Stamp{author, p.stamp()}, Deleted: c.deleted}
	sides := heads(versions)
	for _, side := range sides {
		if c.settles || side.saysTheSame(sides[0]) {
			h.Replaces = append(h.Replaces, side.Version)
		}
		// The new version must be the one in force, even if a colleague's clock is ahead.
		if !h.At.After(side.At) {
			h.At = side.At.Add(time.Microsecond)
		}
	}
	item, err := newItem(c.content, h)
	if err != nil {
		return err
	}
	if len(sides) > 0 && !c.settles && item.saysTheSame(sides[0]) {
		return nil
	}
	return item.row.store(tx)
}

// permanent are the kinds that cannot be deleted.
var permanent = []kind{engagementKind, exportKind, signOffKind, sealKind, addendumKind, sheetKind, testKind, outsideFileKind}

// Delete withdraws a paper. Its versions stay in its history.
func (p *Papers) Delete(id uuid.UUID) error {
	return p.transact(func(tx *sql.Tx) error {
		versions, _, err := query(tx, `WHERE id = ?`, id[:])
		if err != nil {
			return err
		}
		current := inForce(versions)
		if len(current) == 0 || current[0].Deleted || slices.Contains(permanent, current[0].row.kind) {
			return fmt.Errorf("the working papers have nothing to delete with the id %s", id)
		}
		return p.apply(tx, change{content: current[0].paper, deleted: true})
	})
}
