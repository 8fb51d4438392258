package papers

import (
	"bytes"
	"cmp"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
)

// CopyTo adds these papers to other, as [Papers.Restore] would. If some are
// damaged it copies the rest, and then says so.
func (p *Papers) CopyTo(other *Papers) error {
	all, unread := p.read()
	_, err := other.merge(all)
	return cmp.Or(err, unread)
}

func (p *Papers) merge(all []paper) (added int, err error) {
	err = p.transact(func(tx *sql.Tx) error {
		for _, content := range all {
			isNew, err := mergeOne(tx, content)
			if err != nil {
				return err
			} else if isNew {
				added++
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return added, nil
}

// mergeOne replaces only a row that is damaged.
func mergeOne(tx *sql.Tx, content paper) (isNew bool, err error) {
	theirs, err := rowOf(content)
	if err != nil {
		return false, fmt.Errorf("a paper to be added is not valid: %w", err)
	}
	ours := row{id: theirs.id}
	err = tx.QueryRow(`SELECT kind, paper, sum FROM papers WHERE id = ?`, theirs.id).Scan(&ours.kind, &ours.text, &ours.sum)
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return false, err
	case !ours.whole():
		return true, theirs.store(tx)
	case bytes.Equal(ours.sum, theirs.sum):
		return false, nil
	}
	// The copy's id comes from its content, so that merging again adds nothing.
	return mergeOne(tx, copyOf(content, uuid.NewSHA1(uuid.Nil, theirs.sum)))
}

// copyOf returns the paper in a form that can stand beside another version of it.
func copyOf(content paper, id uuid.UUID) paper {
	switch c := content.(type) {
	case Engagement:
		return Mark{ID: id, Type: Note, Text: c.asNote()}
	case Finding:
		const suffix = " (restored copy)"
		c.ID = id
		if checkLine("", c.Title+suffix) == nil {
			c.Title += suffix
		}
		return c
	case Mark:
		c.ID = id
		return c
	case Saved:
		c.ID = id
		return c
	}
	return listedExport{id, content.(listedExport).Export}
}
