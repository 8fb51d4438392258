package evidence

import (
	"crypto/sha256"
	"errors"
	"math/bits"
	"slices"

	"golang.org/x/mod/sumdb/tlog"
)

// A Tree is the right edge of an RFC 6962 Merkle tree over event hashes: enough
// to append to it and to know its root. The zero Tree is empty.
type Tree struct {
	Size int64 `json:"size"`
	// Edge holds the roots of the complete subtrees, largest first: one for
	// each bit that is set in Size.
	Edge []Hash `json:"edge"`
}

// ParseTree is the inverse of [Tree.EdgeBytes].
func ParseTree(size int64, edge []byte) (Tree, error) {
	if size < 0 || len(edge) != sha256.Size*bits.OnesCount64(uint64(size)) {
		return Tree{}, errors.New("the tree's edge does not fit its size")
	}
	t := Tree{Size: size}
	for hash := range slices.Chunk(edge, sha256.Size) {
		t.Edge = append(t.Edge, Hash(hash))
	}
	return t, nil
}

// EdgeBytes returns the edge's hashes, end to end.
func (t Tree) EdgeBytes() []byte {
	edge := make([]byte, 0, sha256.Size*len(t.Edge))
	for _, hash := range t.Edge {
		edge = append(edge, hash[:]...)
	}
	return edge
}

// Clone returns a tree that can grow apart from t.
func (t Tree) Clone() Tree { return Tree{t.Size, slices.Clone(t.Edge)} }

// Append adds the event with the given hash as the next leaf.
func (t *Tree) Append(event Hash) { t.grow(event, nil) }

// grow appends a leaf, and reports each subtree that this completes.
func (t *Tree) grow(event Hash, completed func(level int, index int64, root Hash)) {
	var leaf [1 + sha256.Size]byte
	copy(leaf[1:], event[:])
	root := Sum(leaf[:])
	for level, index := 0, t.Size; ; level, index = level+1, index>>1 {
		if completed != nil {
			completed(level, index, root)
		}
		if index&1 == 0 {
			break
		}
		last := len(t.Edge) - 1
		root, t.Edge = node(t.Edge[last], root), t.Edge[:last]
	}
	t.Edge = append(t.Edge, root)
	t.Size++
}

// Root returns the tree's root hash.
func (t Tree) Root() Hash {
	if len(t.Edge) == 0 {
		return Sum(nil)
	}
	root := t.Edge[len(t.Edge)-1]
	for _, left := range slices.Backward(t.Edge[:len(t.Edge)-1]) {
		root = node(left, root)
	}
	return root
}

func node(left, right Hash) Hash {
	return Hash(tlog.NodeHash(tlog.Hash(left), tlog.Hash(right)))
}
