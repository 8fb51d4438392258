package papers

import (
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
)

// Role is the capacity in which someone signs a paper off.
type Role string

// The roles, in the order in which they sign.
const (
	Preparer Role = "preparer"
	Reviewer Role = "reviewer"
)

// A signOff is its author's approval of a paper in one state. It lapses when that changes.
type signOff struct {
	ID    uuid.UUID     `json:"id"`
	Of    uuid.UUID     `json:"of"`
	State evidence.Hash `json:"state"`
	Role  Role          `json:"role"`
}

func (s signOff) key() (kind, uuid.UUID) { return signOffKind, s.ID }

func (s signOff) check() error { return checkChoice("a role", s.Role, []Role{Preparer, Reviewer}) }

// SignOffs are who has signed a paper as it now stands. Either may be zero.
type SignOffs struct {
	Preparer Stamp `json:"preparer,omitzero"`
	Reviewer Stamp `json:"reviewer,omitzero"`
	// Cleared means that it was signed, and has changed since.
	Cleared bool `json:"cleared,omitzero"`
}

// Complete reports whether both have signed.
func (s SignOffs) Complete() bool { return !s.Reviewer.IsZero() }

func (s SignOffs) String() string {
	switch {
	case s.Complete():
		return fmt.Sprintf("Prepared by %s; reviewed by %s", s.Preparer, s.Reviewer)
	case !s.Preparer.IsZero():
		return fmt.Sprintf("Prepared by %s; not yet reviewed", s.Preparer)
	case s.Cleared:
		return "Changed since it was signed off"
	}
	return "Not signed off"
}

// SignOffs returns the sign-offs that stand on a paper.
func (c *Contents) SignOffs(id uuid.UUID) (s SignOffs) {
	if c.signOffs[id] == nil {
		return s
	}
	preparers := c.signers(id, Preparer)
	if len(preparers) == 0 {
		return SignOffs{Cleared: true}
	}
	s.Preparer = preparers[0]
	for _, reviewer := range c.signers(id, Reviewer) {
		if !includes(preparers, reviewer.Author) {
			s.Reviewer = reviewer
			break
		}
	}
	return s
}

func (c *Contents) signers(id uuid.UUID, role Role) (stamps []Stamp) {
	state := c.state(id)
	for _, item := range c.signOffs[id] {
		if s := item.paper.(signOff); s.Role == role && s.State == state {
			stamps = append(stamps, item.Stamp)
		}
	}
	return stamps
}

func includes(signers []Stamp, name string) bool {
	return slices.ContainsFunc(signers, func(s Stamp) bool { return cell.Fold(s.Author) == cell.Fold(name) })
}

// A part is a paper that belongs to another, as a test sheet does to its sample.
// To change it is to change the whole.
type part interface{ partOf() uuid.UUID }

// state is a hash of every version of a paper, of its parts, and of the work that it links to.
func (c *Contents) state(id uuid.UUID) evidence.Hash {
	covered := []uuid.UUID{id}
	item, _ := c.Item(id)
	if question, ok := item.paper.(Question); ok {
		covered = append(covered, question.Work...)
	}
	var versions []byte
	for _, whole := range covered {
		for _, each := range append(c.parts(whole), whole) {
			for _, version := range c.versions[each] {
				versions = append(versions, version.Version[:]...)
			}
		}
	}
	return evidence.Sum(versions)
}

// parts returns the ids of a paper's parts. A sample's include the ticks on its records.
func (c *Contents) parts(id uuid.UUID) (ids []uuid.UUID) {
	drawn := map[uuid.UUID]bool{}
	whole, _ := c.Item(id)
	if saved, ok := whole.paper.(Saved); ok {
		for _, item := range saved.Items {
			drawn[item.ID] = true
		}
	}
	for _, item := range c.current {
		mark, _ := item.paper.(Mark)
		if p, ok := item.paper.(part); ok && p.partOf() == id || mark.Type == Tick && drawn[mark.Pin.ID] {
			ids = append(ids, item.ID)
		}
	}
	return ids
}

// ErrNoAuthor refuses a sign-off in a name that nobody chose.
var ErrNoAuthor = errors.New("a sign-off needs your name")

// SignOff signs papers as they stand in seen, which is what the signer has read: all
// of them, or after an error none.
func (p *Papers) SignOff(seen *Contents, role Role, ids ...uuid.UUID) error {
	author, chosen := p.Author()
	if !chosen {
		return ErrNoAuthor
	}
	var signed []paper
	for _, id := range ids {
		if err := seen.MaySign(id, role, author); err != nil {
			return err
		}
		if !includes(seen.signers(id, role), author) {
			signed = append(signed, signOff{newID(), id, seen.state(id), role})
		}
	}
	return p.put(signed...)
}

// MaySign says why someone cannot sign a paper off in a role, or returns nil.
func (c *Contents) MaySign(id uuid.UUID, role Role, author string) error {
	item, exists := c.Item(id)
	question, isQuestion := item.paper.(Question)
	preparers := c.signers(id, Preparer)
	var why string
	switch {
	case !exists:
		return fmt.Errorf("the working papers have no paper with the id %s", id)
	case conflictOf(c.versions[id]) != nil:
		why = "it has versions in conflict, so choose one first"
	case isQuestion && !question.Concluded():
		why = "it has no conclusion yet"
	case role == Reviewer && len(preparers) == 0:
		why = "its preparer must sign before a reviewer"
	case role == Reviewer && includes(preparers, author):
		why = author + " prepared it, so someone else must review it"
	case role == Preparer && includes(c.signers(id, Reviewer), author):
		why = author + " has reviewed it, so cannot also be its preparer"
	default:
		return nil
	}
	return fmt.Errorf("the %s %.60q cannot be signed off: %s", item.Kind(), item.Title(), why)
}
