package evidence

import (
	"fmt"
	"slices"
	"time"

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
				"This log does not extend the checkpoint of %s entries that the witness %s cosigned on %s: "+
					"it was rewritten or cut short.",
				Number(c.checkpoint.Size), c.witness.Name(), c.at.Format("2 Jan 2006"))
		}
		if c.checkpoint.Size > newest[c.witness].checkpoint.Size {
			newest[c.witness] = c
		}
	}
	for _, key := range w.keys {
		if c, signed := newest[key]; signed {
			witnessed = append(witnessed, Witnessed{key.Name(), c.checkpoint.Size, c.at})
			shownBy = append(shownBy, c.checkpoint)
		}
	}
	return witnessed, shownBy, nil
}
