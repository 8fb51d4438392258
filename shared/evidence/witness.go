package evidence

import (
	"encoding/base64"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/day"
)

// Witnessed says that a witness had seen the log's first Size entries, of which
// there is at least one, by a time on its own clock.
type Witnessed struct {
	Name string    `json:"name"`
	Size int64     `json:"size"`
	At   time.Time `json:"at"`
}

func (w Witnessed) String() string {
	return fmt.Sprintf("Witnessed by %s through entry %s, on %s.", w.Name, Number(w.Size-1), day.Clock(w.At))
}

// Equal reports whether the two say the same.
func (w Witnessed) Equal(other Witnessed) bool {
	return w.Name == other.Name && w.Size == other.Size && w.At.Equal(other.At)
}

// A cosignature is a named witness's true signature on a checkpoint.
type cosignature struct {
	witness    WitnessKey
	checkpoint Checkpoint
	at         time.Time
	// met means that the log has passed through the checkpoint.
	met bool
}

// A WitnessCheck holds a log to what the witnesses that the user names have
// cosigned. The signatures of any others are ignored.
type WitnessCheck struct {
	keys  []WitnessKey
	found []cosignature
}

// NewWitnessCheck finds the witnesses' signatures among the cosigned checkpoints.
func NewWitnessCheck(keys []WitnessKey, cosigned []Checkpoint) (*WitnessCheck, error) {
	w := new(WitnessCheck)
	for _, key := range keys {
		if slices.Contains(w.keys, key) {
			continue
		}
		w.keys = append(w.keys, key)
		for _, checkpoint := range cosigned {
			at, err := key.Cosigned(checkpoint)
			if err != nil {
				return nil, err
			} else if !at.IsZero() {
				w.found = append(w.found, cosignature{witness: key, checkpoint: checkpoint, at: at})
			}
		}
	}
	return w, nil
}

// Span returns the least and the greatest size at which the tree must be
// observed, or zeros if no witness has signed anything.
func (w *WitnessCheck) Span() (least, greatest int64) {
	for i, c := range w.found {
		if i == 0 || c.checkpoint.Size < least {
			least = c.checkpoint.Size
		}
		greatest = max(greatest, c.checkpoint.Size)
	}
	return least, greatest
}

// Observe takes the log's tree as it grows.
func (w *WitnessCheck) Observe(tree Tree) {
	for i := range w.found {
		w.found[i].met = w.found[i].met || w.found[i].checkpoint.Matches(tree)
	}
}

// Finish returns how far each witness that has signed reaches, and the checkpoints
// that show it. If the log does not extend a cosigned checkpoint, the error is a
// [*Failure], and that checkpoint alone is returned.
func (w *WitnessCheck) Finish() (witnessed []Witnessed, shownBy []Checkpoint, err error) {
	newest := map[WitnessKey]cosignature{}
	for _, c := range w.found {
		if !c.met {
			return nil, []Checkpoint{c.checkpoint}, fail(Forked, NoSeq,
				"This log does not extend the checkpoint of %s entries that the witness %s cosigned on %s: it was rewritten or cut short.",
				Number(c.checkpoint.Size), c.witness.Name(), c.at.Format("2 Jan 2006"))
		}
		if c.checkpoint.Size > newest[c.witness].checkpoint.Size {
			newest[c.witness] = c
		}
	}
	for _, key := range w.keys {
		if c, signed := newest[key]; signed {
			witnessed, shownBy = append(witnessed, Witnessed{key.Name(), c.checkpoint.Size, c.at}), append(shownBy, c.checkpoint)
		}
	}
	return witnessed, shownBy, nil
}

// EncodeCosigned writes each checkpoint in base64, followed by the separator,
// which must be white space.
func EncodeCosigned(cosigned []Checkpoint, separator string) string {
	var text strings.Builder
	for _, c := range cosigned {
		text.WriteString(base64.StdEncoding.EncodeToString(c.Note) + separator)
	}
	return text.String()
}

// MaxCosigned is the greatest length of what [ParseCosigned] reads, in bytes.
const MaxCosigned = 2 << 20

// ParseCosigned is the inverse of [EncodeCosigned]. Its error is a [*Failure].
func ParseCosigned(text string) (cosigned []Checkpoint, err error) {
	if len(text) > MaxCosigned {
		return nil, fail(BadCheckpoint, NoSeq, "There are more than 2 MiB of cosigned checkpoints.")
	}
	for field := range strings.FieldsSeq(text) {
		if len(cosigned) == 2*MaxWitnesses {
			return nil, fail(BadCheckpoint, NoSeq, "There are more than %d cosigned checkpoints.", 2*MaxWitnesses)
		}
		var c Checkpoint
		if signed, err := base64.StdEncoding.DecodeString(field); err != nil || c.UnmarshalText(signed) != nil {
			return nil, fail(BadCheckpoint, NoSeq, "Cosigned checkpoint %d cannot be read.", len(cosigned)+1)
		}
		cosigned = append(cosigned, c)
	}
	return cosigned, nil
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
