package review

import (
	"slices"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// ActionsOnSeveral returns an action for each verb with which the user can move several records of a kind on at once.
func ActionsOnSeveral(kind *record.Kind, user record.Actor) (actions []*record.Action) {
	for i := range kind.Actions {
		a := &kind.Actions[i]
		listed := slices.ContainsFunc(actions, func(other *record.Action) bool { return other.Verb == a.Verb })
		if (a.To != "" || a.Terminal) && !a.Makes && !a.Indirect && user.May(a) && !listed {
			actions = append(actions, a)
		}
	}
	return actions
}

// A Candidate is a record whose state allows an action.
type Candidate struct {
	Record record.Record
	Action *record.Action
	// Note is what the user should know before including it, or "".
	Note string
	// Unready means that the action would be refused, whatever is given with it. The note says why.
	Unready bool
}

// Candidates returns the records of a list to which the user can do verb, up to [api.MaxList], and whether
// there may be more.
func (r *Review) Candidates(v *view.View, list view.List, verb string) (found []Candidate, more bool, err error) {
	user, now := v.Actor(), r.Replica.Now()
	for row := range list.Len() {
		outline := list.Outline(row)
		if !mayBeFrom(list.Kind, verb, outline.Status()) {
			continue
		}
		if len(found) == api.MaxList {
			return found, true, nil
		}
		whole, err := v.Get(list.Kind, outline.ID)
		if err != nil {
			return nil, false, err
		}
		action, err := list.Kind.Choose(user, verb, whole, now)
		if err != nil {
			continue
		}
		c := Candidate{Record: whole, Action: action, Note: v.Caution(whole)}
		_, err = action.Apply(nil, &record.Change{Now: now, Actor: user, Before: whole, Records: v})
		if err != nil && !wantsOnlyInputs(action, err) {
			c.Note, c.Unready = err.Error(), true
		}
		found = append(found, c)
	}
	return found, false, v.Err()
}

// mayBeFrom spares reading a record whose state rules the verb out.
func mayBeFrom(kind *record.Kind, verb string, status record.Status) bool {
	return slices.ContainsFunc(kind.Actions, func(a record.Action) bool {
		return a.Verb == verb && (a.From == nil || slices.Contains(a.From, status))
	})
}

// wantsOnlyInputs reports whether a refusal is about nothing but what the user has yet to give the action.
func wantsOnlyInputs(action *record.Action, err error) bool {
	problems, inputs := refusal.Of(err).Details.Problems, slices.Concat(action.Sets, action.Takes)
	return problems != nil && !slices.ContainsFunc(problems, func(p refusal.Problem) bool {
		return !slices.Contains(inputs, p.Field)
	})
}
