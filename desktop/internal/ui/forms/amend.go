package forms

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// explainReason says, on an edit's form, what its reason is for.
func (e *edit) explainReason(inputs []record.Value) {
	i := slices.IndexFunc(inputs, isReason)
	if i < 0 || e.action.Verb != record.Update {
		return
	}
	reason := *inputs[i].Field
	reason.Label = "Reason for the change"
	reason.Hint = "Needed if you change or clear a date or a fact that is already recorded. Reviewers see it."
	inputs[i].Field = &reason
}

func isReason(v record.Value) bool { return v.Name == "reason" }

// needReason refuses to amend a past fact with no reason given, wherever the action has a place for one.
func (e *edit) needReason() error {
	inputs := e.action.Inputs(e.draft, &e.facts)
	i := slices.IndexFunc(inputs, isReason)
	if e.base == nil || i < 0 || !inputs[i].IsBlank() {
		return nil
	}
	var labels []string
	for _, f := range record.Amended(e.base, e.draft) {
		labels = append(labels, "“"+f.Label+"”")
	}
	if labels == nil {
		return nil
	}
	return refusal.Field("reason", "Say why you are changing %s. A reviewer will see the old value and the new.",
		strings.Join(labels, " and "))
}
