package evidence

import (
	"errors"
	"fmt"
	"iter"

	"golang.org/x/mod/sumdb/tlog"
)

// A Prover makes RFC 6962 inclusion proofs for chosen entries in one pass over a
// log's event hashes, keeping only the nodes that those proofs need.
type Prover struct {
	size  int64
	tree  Tree
	nodes map[int64]tlog.Hash // by tlog's stored index
}

// NewProver prepares to prove the given entries in the tree of the given size.
func NewProver(size int64, seqs []int64) (*Prover, error) {
	p := &Prover{size: size, nodes: map[int64]tlog.Hash{}}
	// A dry run of each proof shows which nodes it will ask for.
	for _, seq := range seqs {
		if _, err := tlog.ProveRecord(size, seq, tlog.HashReaderFunc(p.want)); err != nil {
			return nil, fmt.Errorf("there is no entry %s among %s", Number(seq), Number(size))
		}
	}
	return p, nil
}

// Under prepares to prove an entry in a smaller tree as well. It must come before the first [Prover.Append].
// What it returns gives the path, once every hash has been appended.
func (p *Prover) Under(size, seq int64) (path func() ([]tlog.Hash, error)) {
	path = func() ([]tlog.Hash, error) { return tlog.ProveRecord(size, seq, tlog.HashReaderFunc(p.want)) }
	_, _ = path() // A dry run. Any error comes again.
	return path
}

// want returns the nodes as far as they are known, and notes that they are needed.
func (p *Prover) want(indexes []int64) ([]tlog.Hash, error) {
	hashes := make([]tlog.Hash, len(indexes))
	for i, index := range indexes {
		hashes[i] = p.nodes[index]
		p.nodes[index] = hashes[i]
	}
	return hashes, nil
}

// Append takes the hash of the next event.
func (p *Prover) Append(event Hash) {
	p.tree.grow(event, func(level int, index int64, root Hash) {
		stored := tlog.StoredHashIndex(level, index)
		if _, wanted := p.nodes[stored]; wanted {
			p.nodes[stored] = tlog.Hash(root)
		}
	})
}

// Inclusion returns the proof of a chosen entry, once every hash has been appended.
func (p *Prover) Inclusion(seq int64) (Inclusion, error) {
	if p.tree.Size != p.size {
		return Inclusion{}, errors.New("the prover has not seen the whole log")
	}
	path, err := tlog.ProveRecord(p.size, seq, tlog.HashReaderFunc(p.want))
	return Inclusion{Path: path, Seq: seq}, err
}

// An Inclusion proves that one event is under a checkpoint.
type Inclusion struct {
	Path []tlog.Hash `json:"path"`
	Seq  int64       `json:"seq"`
}

// check inspects the entry, and that the proof puts it under the checkpoint.
func (in Inclusion) check(entry Entry, under Checkpoint) (Checked, error) {
	c, err := Inspect(in.Seq, entry)
	if err != nil {
		return c, err
	}
	if tlog.CheckRecord(in.Path, under.Size, tlog.Hash(under.Root), in.Seq, tlog.RecordHash(c.Hash[:])) != nil {
		return c, failAt(Changed, &c.Parsed, "is not under the checkpoint: it or its proof was changed.")
	}
	if c.Parsed.TenantID != tenantOf(under.Origin) {
		return c, failAt(Changed, &c.Parsed, "belongs to another firm's log.")
	}
	return c, nil
}

// ProveExtension returns the RFC 6962 proof that the tree of the given size
// extends that of size old, and the larger tree. It starts from a tree no larger
// than old, and takes the hashes of the events that follow that.
func ProveExtension(from Tree, old, size int64, hashes iter.Seq2[Hash, error]) (proof tlog.TreeProof, tree Tree, err error) {
	p := &Prover{size: size, tree: from.Clone(), nodes: map[int64]tlog.Hash{}}
	for level, i := 0, len(from.Edge)-1; i >= 0; level++ {
		if subtrees := from.Size >> level; subtrees&1 == 1 {
			p.nodes[tlog.StoredHashIndex(level, subtrees-1)] = tlog.Hash(from.Edge[i])
			i--
		}
	}
	// Every tree extends the empty one, with no proof.
	prove := func() (tlog.TreeProof, error) {
		if old == 0 {
			return nil, nil
		}
		return tlog.ProveTree(size, old, tlog.HashReaderFunc(p.want))
	}
	if _, err := prove(); err != nil || from.Size > old {
		return nil, tree, fmt.Errorf("no proof leads from %s entries to %s", Number(old), Number(size))
	}
	for hash, err := range hashes {
		if err != nil {
			return nil, tree, err
		}
		p.Append(hash)
	}
	proof, err = prove()
	return proof, p.tree, err
}
