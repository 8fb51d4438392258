package evidence

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
)

// A Range of entries includes both its ends.
type Range struct {
	From int64 `json:"from"`
	To   int64 `json:"to"`
}

// A Loss is what a log.loss event admits.
type Loss struct {
	Seq         int64   `json:"seq"`
	Reason      string  `json:"reason"`
	Ranges      []Range `json:"ranges,omitzero"`
	Attachments []Hash  `json:"attachments,omitzero"`
	// Abandoned is zero unless the log goes on from short of a signed checkpoint.
	Abandoned Checkpoint `json:"abandoned,omitzero"`
}

// Loss returns what the entry admits, if it is a log.loss.
func (c *Checked) Loss() (loss Loss, ok bool) {
	if c.Parsed.Action != ActionLoss {
		return loss, false
	}
	facts, _ := readLogFacts(c.Body) // However its data reads, a loss is a loss.
	return facts.loss(c.Parsed.Seq), true
}

func readLogFacts(line []byte) (LogFacts, error) {
	var body struct {
		Data LogFacts `json:"data"`
	}
	err := json.Unmarshal(line, &body)
	return body.Data, err
}

func (f LogFacts) loss(seq int64) Loss {
	abandoned, _ := ParseCheckpoint([]byte(f.Checkpoint)) // One that cannot be read excuses nothing.
	return Loss{Seq: seq, Reason: f.Reason, Ranges: f.Ranges, Attachments: f.Attachments, Abandoned: abandoned}
}

func (l Loss) excuses(seq int64) bool {
	return seq < l.Seq && slices.ContainsFunc(l.Ranges, func(r Range) bool { return r.From <= seq && seq <= r.To })
}

func excused(losses []Loss, seq int64) bool {
	return slices.ContainsFunc(losses, func(l Loss) bool { return l.excuses(seq) })
}

// abandons reports whether the checkpoint is of the stretch that the loss gave up:
// beyond the entries that were kept, and no further than the operator admitted.
func (l Loss) abandons(c Checkpoint) bool {
	given := l.Abandoned
	return c.Origin == given.Origin && c.Size > l.Seq && (c.Size < given.Size || c.Size == given.Size && c.Root == given.Root)
}

// Lost reports whether an accepted loss excuses the absence of an attachment.
func (s State) Lost(file Hash) bool {
	return slices.ContainsFunc(s.Losses, func(l Loss) bool { return slices.Contains(l.Attachments, file) })
}

// LostEntry reports whether an accepted loss takes in an entry. If a part of such an
// entry is absent, it was lost, and not lawfully erased.
func (s State) LostEntry(seq int64) bool { return excused(s.Losses, seq) }

// SetAside reports whether an accepted loss gave up a checkpoint. The log then
// neither extends that checkpoint nor is held to it.
func (s State) SetAside(c Checkpoint) bool {
	return slices.ContainsFunc(s.Losses, func(l Loss) bool {
		return l.abandons(c) && slices.ContainsFunc(s.Keys, func(era Era) bool {
			return era.After < l.Seq && c.SignedBy(era.Key) == nil
		})
	})
}

// Generation returns the number that ends an origin: 1 if there is none, and one
// more after each abandoned checkpoint.
func Generation(origin string) int {
	n, err := strconv.Atoi(strings.TrimPrefix(origin, Origin(tenantOf(origin))+"/"))
	if err != nil {
		return 1
	}
	return n
}

// OriginAfter returns the origin that a log moves to when it abandons a checkpoint of the given one.
func OriginAfter(origin string) string {
	return fmt.Sprintf("%s/%d", Origin(tenantOf(origin)), Generation(origin)+1)
}

// checkName checks the name of a new key. It must be a new origin if a checkpoint is being
// abandoned, and otherwise the same, so that no origin has two histories.
func checkName(e *Event, facts LogFacts, old, next Key) error {
	if e.Action == ActionLoss && facts.Checkpoint != "" {
		if Generation(next.Name()) <= Generation(old.Name()) {
			return failAt(Malformed, e, "abandons a checkpoint, but does not move on to a key named %s.",
				OriginAfter(old.Name()))
		}
	} else if next.Name() != old.Name() {
		return failAt(Malformed, e, "changes the key's name, which only a loss that abandons a checkpoint may do.")
	}
	return nil
}

// excuseAbandoned takes out of the earlier checkpoints those that an accepted loss
// gave up, and warns of each, since nothing is left to compare them with.
func (v *Verifier) excuseAbandoned() {
	abandoned := v.state.SetAside
	for _, earlier := range v.options.Earlier {
		if abandoned(earlier) {
			v.warnings = append(v.warnings,
				fmt.Sprintf("The earlier checkpoint of %s entries was abandoned in a loss that you accepted, "+
					"so it says nothing about this log.", Number(earlier.Size)))
		}
	}
	v.options.Earlier = slices.DeleteFunc(slices.Clone(v.options.Earlier), abandoned)
	v.unmatched = slices.DeleteFunc(v.unmatched, abandoned)
}

// FinishIncomplete is [Verifier.Finish] for whoever must salvage a log. It checks
// that the entries are genuine, but returns the runs of them that have a part
// withheld rather than failing on them.
func (v *Verifier) FinishIncomplete() (state State, withheld []Range, err error) {
	if err := v.checkGenuine(); err != nil {
		return State{}, nil, err
	}
	for ruling := range v.erasures.Rulings() {
		switch last := len(withheld) - 1; {
		case ruling.CoveredBy != NoSeq || excused(v.state.Losses, ruling.Seq):
		case last >= 0 && ruling.Seq <= withheld[last].To+1:
			withheld[last].To = ruling.Seq
		default:
			withheld = append(withheld, Range{ruling.Seq, ruling.Seq})
		}
	}
	return v.state, withheld, nil
}
