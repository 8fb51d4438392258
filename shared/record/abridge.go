package record

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// An entry holds at most [evidence.MaxLine] bytes, and each holds a whole record. A record of over roomyUpTo
// bytes is abridged if its kind can be, and no edit may take one past editableUpTo. What is left is more than
// the steps that finish a record can add.
const (
	roomyUpTo    = 640 << 10
	editableUpTo = 768 << 10
)

// declareAbridged gives the action a stand-in that does the same, and then shortens what the record only repeats
// from elsewhere in the log. It has a name of its own, since a released action's effects never change.
func (a *Action) declareAbridged() {
	if a.kind.abridge == nil || a.Terminal || a.Verb == Import {
		return
	}
	short := *a
	short.event, short.Done, short.Since = a.Name()+"-abridged", a.Done+", and abridged", max(a.Since, SecondEdition)
	short.Do = func(next Record, c *Change) error {
		if a.Do != nil {
			if err := a.Do(next, c); err != nil {
				return err
			}
		}
		return a.kind.abridge(next, c)
	}
	a.abridged = &short
}

// LoggedAs returns the action, or its abridging stand-in, whichever has the given name; or nil if neither has.
func (a *Action) LoggedAs(name string) *Action {
	switch {
	case a.Name() == name:
		return a
	case a.abridged != nil && a.abridged.event == name:
		return a.abridged
	}
	return nil
}

// Abridged returns the stand-in that the log has for the action when a record is too large without it, or nil.
func (a *Action) Abridged() *Action { return a.abridged }

// Fit sees that next, as [Action.Apply] returned it, leaves room for the record to be finished. It may abridge
// next, and returns the action under which to log it.
func (a *Action) Fit(next Record, c *Change) (*Action, error) {
	mayRefuse := a.To == "" && !a.Makes && !a.Terminal && !a.By.Has(System)
	if a.abridged == nil && !mayRefuse {
		return a, nil
	}
	text, logged := Encode(next), a
	if len(text) > roomyUpTo && a.abridged != nil {
		if err := a.kind.abridge(next, c); err != nil {
			return nil, err
		}
		if shorter := Encode(next); !bytes.Equal(shorter, text) {
			text, logged = shorter, a.abridged
		}
	}
	if size := len(text); mayRefuse && size > editableUpTo && size > len(Encode(c.Before)) {
		return nil, refusal.New(refusal.TooLarge, "This %s would be %d KiB. Over %d KiB it could not be finished, "+
			"so shorten its text.", a.kind.Noun(), size>>10, editableUpTo>>10)
	}
	return logged, nil
}

const (
	inTheHistory = "Too long to repeat here. The review's history has this completion in full."
	// mostCompletions is how many earlier ones an abridged review lists, and mostLines how many records of a kind
	// an abridged packet does.
	mostCompletions = 100
	mostLines       = 300
)

// IsAbridged reports whether only the completion's time and score are here, and the rest in the review's history.
func (c Completion) IsAbridged() bool { return len(c.Findings) == 0 && c.ChallengeNote == inTheHistory }

func abridgeReview(r *Review, _ *Change) error {
	r.Earlier = r.Earlier[max(len(r.Earlier)-mostCompletions, 0):]
	for i, whole := range r.Earlier {
		r.Earlier[i] = Completion{CompletedAt: whole.CompletedAt, Score: whole.Score, ChallengeNote: inTheHistory}
	}
	return nil
}

// abridgePacket keeps the most severe of the breaches, and the first of the rest.
func abridgePacket(a *AnnualReview, c *Change) error {
	if len(a.Breaches) > mostLines+1 {
		breaches, err := List[*Breach](c.Records, a.ARID)
		if err != nil {
			return err
		}
		severity, ranks := KindOf(new(Breach)).Field("severity"), map[uuid.UUID]int64{}
		for _, b := range breaches {
			ranks[b.ID] = severity.Of(b).Order().Rank
		}
		slices.SortStableFunc(a.Breaches, func(x, y PacketLine) int { return int(ranks[y.ID] - ranks[x.ID]) })
	}
	a.Breaches = firstLines(a.Breaches, ", none more severe than those above")
	a.Reviews, a.Returns = firstLines(a.Reviews, ""), firstLines(a.Returns, "")
	return nil
}

// firstLines ends a long list with a line that counts what is left out, and links to the first of that.
func firstLines(lines []PacketLine, about string) []PacketLine {
	if len(lines) <= mostLines+1 {
		return lines
	}
	lines[mostLines].Summary = fmt.Sprintf("And %s more%s. They are too many to list here: see the AR's records.",
		evidence.Number(int64(len(lines)-mostLines)), about)
	return lines[:mostLines+1]
}
