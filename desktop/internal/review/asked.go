package review

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// An asked is what a write asks for, in a form that can be saved. It holds no secret.
// Only one of Acts, Import and Event is set.
type asked struct {
	// Key is the write's, and From is where the replica ended when it was first sent.
	Key  string `json:"key"`
	From int64  `json:"from"`
	// Acts are the entries that it makes, one after another.
	Acts   []askedAct   `json:"acts,omitzero"`
	Import *askedImport `json:"import,omitzero"`
	Event  askedEvent   `json:"event,omitzero"`
}

type askedAct struct {
	Action string `json:"action"`
	// Base is the record as the user saw it, or nil for a new one.
	Base  jsontext.Value      `json:"base,omitzero"`
	Patch []byte              `json:"patch,omitzero"`
	File  evidence.Attachment `json:"file,omitzero"`
}

type askedImport struct {
	Kind string     `json:"kind"`
	File api.Import `json:"file"`
}

// An askedEvent is an event of the user's own access. The rest are what it must say, if anything.
type askedEvent struct {
	Action  string              `json:"action"`
	Replica string              `json:"replica,omitzero"`
	Key     string              `json:"key,omitzero"`
	Policy  record.SignInPolicy `json:"policy,omitzero"`
}

func askFor(action *record.Action, base record.Record, patch []byte) askedAct {
	act := askedAct{Action: action.Name(), Patch: patch}
	if base != nil {
		act.Base = record.Encode(base)
	}
	return act
}

// confirm returns the entries in which the log has just what was asked, where the receipt says that they are.
func (a asked) confirm(c confirmation) (seqs []int64, err error) {
	switch {
	case a.Import != nil:
		return c.imported(record.Lookup(a.Import.Kind), a.Import.File)
	case a.Event.Action != "":
		return c.event(a.Event)
	}
	return c.acts(c.receipt.Seq, a.Acts)
}

// find is [asked.confirm] with no receipt: it looks among the user's unsigned acts. It returns nil if none fits.
func (a asked) find(c confirmation, unsigned []int64) (seqs []int64, err error) {
	switch {
	case a.Import != nil:
		seqs, _, err = c.added(record.Lookup(a.Import.Kind), a.Import.File)
	case a.Event.Action != "":
		seqs, err = c.event(a.Event)
	case a.Acts != nil:
		seqs, err = a.findActs(c, unsigned)
	}
	if errors.Is(err, ErrDiffers) {
		return nil, nil
	}
	return slices.DeleteFunc(seqs, func(seq int64) bool { return !contains(unsigned, seq) }), err
}

func (a asked) findActs(c confirmation, unsigned []int64) ([]int64, error) {
	for entry, err := range c.replica.Log().Entries(c.own(a.Acts[0].names()...)) {
		if err != nil {
			return nil, err
		}
		if !contains(unsigned, entry.Parsed.Seq) {
			continue
		}
		seqs, err := c.acts(entry.Parsed.Seq, a.Acts)
		if !errors.Is(err, ErrDiffers) {
			return seqs, err
		}
	}
	return nil, nil
}

func contains(sorted []int64, seq int64) bool {
	_, found := slices.BinarySearch(sorted, seq)
	return found
}

// own chooses the user's entries with any of the actions, since the write was first sent.
func (c confirmation) own(actions ...string) replica.Filter {
	return replica.Filter{From: c.from, Actor: c.user, Actions: actions}
}

// names returns those that the act's entry may have: its own, and any for a record that had to be abridged.
func (a askedAct) names() []string {
	if action := record.Named(a.Action); action != nil && action.Abridged() != nil {
		return []string{a.Action, action.Abridged().Name()}
	}
	return []string{a.Action}
}

// resolve returns the act's base, and the row of the rules that the server would have applied to it.
func (a askedAct) resolve(before *view.View, at time.Time) (action *record.Action, base record.Record, err error) {
	if action = record.Named(a.Action); action == nil {
		return nil, nil, fmt.Errorf("this program does not know the action %.60q", a.Action)
	}
	if a.Base != nil {
		if base, err = action.Kind().Decode(a.Base); err != nil {
			return nil, nil, err
		}
	}
	action, err = action.Kind().Choose(before.Actor(), action.Verb, base, at)
	return action, base, err
}
