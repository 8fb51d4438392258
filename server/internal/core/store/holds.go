package store

import (
	"fmt"
	"math/bits"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// Lacks reports whether the log should hold the checkpoint, and does not. It need not hold
// one of an earlier origin, which an admitted loss has left behind.
func (t *Tx) Lacks(h *Head, c evidence.Checkpoint) (bool, error) {
	if theirs, ours := evidence.Generation(c.Origin), evidence.Generation(h.Key.Name()); theirs != ours {
		return theirs > ours, nil
	}
	held, err := t.Holds(h, c)
	return !held && err == nil, err
}

// Holds reports whether the log had the checkpoint's root when it was of that size. It needs the scope of the
// whole firm. If the entries do not lead to the head, that is tampering and not another history, and is the error.
func (t *Tx) Holds(h *Head, c evidence.Checkpoint) (bool, error) {
	if c.Size >= h.Tree.Size {
		return c.Matches(h.Tree), nil
	}
	tree := subtreesWithin(h.Tree, c.Size)
	if err := t.grow(&tree, c.Size); err != nil || c.Matches(tree) {
		return err == nil, err
	}
	if err := t.grow(&tree, h.Tree.Size); err != nil {
		return false, err
	}
	if tree.Size != h.Tree.Size || tree.Root() != h.Tree.Root() {
		return false, Tampered(h.Tenant, "its entries do not lead to its head")
	}
	return false, nil
}

// subtreesWithin returns the tree made of those of whole's complete subtrees that end within its first
// size entries. Starting from there, a recent checkpoint is seldom more than a few hashes away.
func subtreesWithin(whole evidence.Tree, size int64) (part evidence.Tree) {
	for _, root := range whole.Edge {
		width := int64(1) << (bits.Len64(uint64(whole.Size-part.Size)) - 1)
		if part.Size+width > size {
			break
		}
		part.Size, part.Edge = part.Size+width, append(part.Edge, root)
	}
	return part
}

// grow appends the log's entries to the tree, until it has the given size.
func (t *Tx) grow(tree *evidence.Tree, size int64) error {
	for hash, err := range t.Hashes(tree.Size, size) {
		if err != nil {
			return err
		}
		tree.Append(hash)
	}
	return nil
}

// admitted reports whether a loss in the log gave up the checkpoint, or a longer one of its origin.
func (t *Tx) admitted(c evidence.Checkpoint) (bool, error) {
	var abandoned []evidence.Checkpoint
	for entry, err := range t.entries(`SELECT event, body, client FROM audit_events
		WHERE subject_id = current_tenant() AND action = $1`, evidence.ActionLoss) {
		if err != nil {
			return false, err
		}
		event, err := evidence.ParseEvent(entry.Event)
		if err != nil {
			return false, fmt.Errorf("read a loss: %w", err)
		}
		loss, _ := (&evidence.Checked{Entry: entry, Parsed: event}).Loss()
		abandoned = append(abandoned, loss.Abandoned)
	}
	return slices.ContainsFunc(abandoned, func(a evidence.Checkpoint) bool {
		return a.Origin == c.Origin && a.Size >= c.Size
	}), nil
}
