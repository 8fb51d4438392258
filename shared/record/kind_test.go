package record_test

import (
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/record"
)

func allActions() (actions []*record.Action) {
	for _, k := range record.Kinds() {
		for i := range k.Actions {
			actions = append(actions, &k.Actions[i])
		}
	}
	return actions
}

func TestEveryKindNamesOnlyWhatExists(t *testing.T) {
	for _, k := range record.Kinds() {
		if record.Lookup(k.Name) != k || record.Lookup(k.Route) != k || record.KindOf(k.New()) != k {
			t.Errorf("%s cannot be found by its name, route and type", k.Name)
		}
		for _, column := range k.Columns {
			if k.Field(column) == nil {
				t.Errorf("%s lists %q, which is no field", k.Name, column)
			}
		}
		for _, f := range k.Fields() {
			if k.Field(f.Name) != f || f.Ref != "" && f.Ref != record.AnyKind && record.Lookup(f.Ref) == nil {
				t.Errorf("%s.%s is declared twice, or refers to no kind", k.Name, f.Name)
			}
		}
		if k.Action(record.Import) != nil && k.Identity == nil {
			t.Errorf("%s can be imported, but has no identity", k.Name)
		}
	}
}

func TestEveryActionNamesOnlyWhatExists(t *testing.T) {
	for _, a := range allActions() {
		t.Run(a.Name(), func(t *testing.T) {
			k := a.Kind()
			var members []string
			for _, v := range a.Inputs(k.New(), &record.Facts{}) {
				member, _, _ := strings.Cut(v.Name, ".")
				members = append(members, member)
			}
			for _, name := range slices.Concat(a.Sets, a.Takes, a.Needs) {
				if !slices.Contains(members, name) {
					t.Errorf("%q is not among its inputs", name)
				}
			}
			for _, status := range slices.Concat(a.From, []record.Status{a.To}) {
				if status != "" && !slices.Contains(k.Statuses, status) {
					t.Errorf("%q is not a status of the kind", status)
				}
			}
			if named := record.Named(a.Name()); named.Kind() != k || named.Verb != a.Verb || named.Terminal != a.Terminal {
				t.Errorf("its name also means %s", named)
			}
			if a.Label == "" || a.Done == "" || len(a.By) == 0 || a.Makes && (a.From != nil || a.Own) {
				t.Error("it lacks its words or roles, or asks about a record that it has yet to make")
			}
		})
	}
}

func TestEveryStatusCanBeReached(t *testing.T) {
	for _, k := range record.Kinds() {
		for _, status := range k.Statuses {
			if !slices.ContainsFunc(k.Actions, func(a record.Action) bool { return a.To == status }) {
				t.Errorf("nothing makes a %s %s", k.Name, status)
			}
		}
	}
}

func TestTheTerminalActionsAreCritical(t *testing.T) {
	var terminal []string
	for _, a := range allActions() {
		if a.Terminal {
			terminal = append(terminal, a.Name())
		}
		equal(t, a.Name()+" is critical", record.Classify(a.Name()).Severity == record.Critical, a.Terminal)
	}
	slices.Sort(terminal)
	equal(t, "terminal actions", strings.Join(terminal, " "), "annual-review.sign-off ar.terminate breach.disclose breach.notify-fca person.erase-name review.complete tenant.require-second-signer tenant.set-weights user.erase")
}

func TestEveryActionThatCouldNeedTwoCanBeChosenAndProposed(t *testing.T) {
	for _, a := range allActions() {
		equal(t, a.Name()+" can be proposed", slices.Contains(record.Proposals.Field("action").Choices, a.Name()), a.CouldNeedTwo())
		equal(t, a.Name()+" can be chosen", slices.Contains(record.Firms.Field("secondSigner").Choices, a.Name()),
			a.Terminal && a.Verb != record.RequireSecondSigner)
	}
}
