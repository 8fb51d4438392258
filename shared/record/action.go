package record

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/refusal"
)

// The verbs that kinds share.
const (
	Create = "create"
	Update = "update"
	Import = "import"
	Attach = "attach"
)

// An Action is one row of a kind's rules: who may do what, in which states. A verb
// has several rows where roles or states differ; the first that fits applies.
type Action struct {
	Verb string
	// Label is the action as a button says it, and Done as a history does.
	Label, Done string
	By          Roles
	// Since is the edition that added the action, if that is later than its kind's.
	Since Edition
	// Own limits the row to a record whose id is the actor's.
	Own bool
	// Makes means that the action makes a record, rather than changes one.
	Makes bool
	// From are the states that allow it; none means any. To is the state after it,
	// if that changes.
	From []Status
	To   Status
	// Terminal actions need a step-up of their own, good once.
	Terminal bool
	// Indirect actions are steps in a longer flow, such as accepting an
	// invitation, and have no route or button of their own.
	Indirect bool
	// Sets are the record's fields that the caller may set, and Takes the fields
	// of [Facts] that it may give. Needs are those of either that it must give.
	Sets, Takes, Needs []string
	// Unless, if set, says why the record does not allow the action now, or "".
	Unless func(r Record, now time.Time) string
	// Do, if set, makes the changes that the server decides. A reviewer's replay runs
	// it again on the logged record, and must get the same.
	Do func(next Record, c *Change) error
	// Then, if set, may return a further record, which the server makes or changes
	// by the given action of its own in the same transaction.
	Then func(done Record, c *Change) (*Action, Record, error)

	// event is the name of the action's event. Unless it is declared, it is the kind's name and the verb.
	event string
	kind  *Kind
	// abridged is nil unless the kind can be abridged.
	abridged *Action
	// omits are the fields that an import may not set, though they are not read-only.
	omits []string
	// settable are the kind's fields that the caller may set.
	settable []*Field
}

func (a *Action) declareIn(k *Kind) {
	a.kind, a.Since = k, max(a.Since, k.Since)
	orElse(&a.event, k.Name+"."+a.Verb)
	for _, f := range k.fields {
		if slices.Contains(a.Sets, f.member()) || a.Verb == Import && !f.ReadOnly && !slices.Contains(a.omits, f.Name) {
			a.settable = append(a.settable, f)
		}
	}
	a.declareAbridged()
}

// Kind returns the kind that declares the action.
func (a *Action) Kind() *Kind { return a.kind }

// Name returns the action of the event that records it, such as "breach.notify-fca".
func (a *Action) Name() string { return a.event }

// Named returns the first action whose events have the given name, or nil.
func Named(name string) *Action {
	for _, k := range declared {
		for i := range k.Actions {
			if a := k.Actions[i].LoggedAs(name); a != nil {
				return a
			}
		}
	}
	return nil
}

// CanSet reports whether the caller may set the field.
func (a *Action) CanSet(f *Field) bool { return slices.Contains(a.settable, f) }

// Settable returns the fields that the caller may set. The list is the action's own, and must not be changed.
func (a *Action) Settable() []*Field { return a.settable }

// VerbOf returns the verb that a PATCH means: the transition to the status that it
// sets, or else update.
func (k *Kind) VerbOf(current Record, patch []byte) (string, error) {
	var asked struct {
		Status Status         `json:"status"`
		Reason string         `json:"reason"`
		Edits  jsontext.Value `json:",embed"`
	}
	// A patch that cannot be read is refused, with its cause, when it is applied.
	_ = json.Unmarshal(patch, &asked)
	from := current.Base().Status
	// An edit may repeat the status. Asking for nothing but the present one is a transition, to refuse.
	if asked.Status == from && asked.Edits != nil || !slices.Contains(k.Statuses, asked.Status) {
		return Update, nil
	}
	verb := ""
	for _, a := range k.Actions {
		if a.To == asked.Status && !a.Makes && !a.Indirect && (verb == "" || slices.Contains(a.From, from)) {
			verb = a.Verb
		}
	}
	if verb == "" {
		return "", refusal.New(refusal.IllegalTransition, "This %s cannot go from %s to %s.", k.Noun(), lower(from),
			lower(asked.Status))
	}
	return verb, nil
}

// Authorise returns the verb's rows that the actor may use on r, or a refusal.
func (k *Kind) Authorise(actor Actor, verb string, r Record) ([]*Action, error) {
	var rows []*Action
	for i := range k.Actions {
		a := &k.Actions[i]
		if a.Verb == verb && a.Makes == (r == nil) && actor.May(a) && (!a.Own || r.Base().ID == actor.ID) {
			rows = append(rows, a)
		}
	}
	if rows == nil {
		return nil, refusal.New(refusal.Forbidden, "Your role does not allow %s.%s.", k.Name, verb)
	}
	return rows, nil
}

// Choose returns the row that applies when the actor does verb to r, which is nil
// for a new record. It refuses by permission first, and then by state.
func (k *Kind) Choose(actor Actor, verb string, r Record, now time.Time) (*Action, error) {
	rows, err := k.Authorise(actor, verb, r)
	if err != nil {
		return nil, err
	}
	for _, a := range rows {
		if a.From != nil && !slices.Contains(a.From, r.Base().Status) {
			continue
		}
		if a.Unless != nil {
			if why := a.Unless(r, now); why != "" {
				return nil, refusal.New(refusal.IllegalTransition, "%s", why)
			}
		}
		return a, nil
	}
	return nil, refusal.New(refusal.IllegalTransition, "This %s is %s, so “%s” is not possible.", k.Noun(),
		lower(r.Base().Status), rows[0].Label)
}

// Noun returns the kind's label as it stands in the middle of a sentence.
func (k *Kind) Noun() string { return uncapitalise(k.Label) }

func lower(s Status) string { return uncapitalise(Label(s)) }

// uncapitalise leaves an initialism, such as "MI return", alone.
func uncapitalise(s string) string {
	if len(s) < 2 || s[1] >= 'A' && s[1] <= 'Z' {
		return s
	}
	return strings.ToLower(s[:1]) + s[1:]
}

// do adapts a hook for one record type to [Action.Do].
func do[R Record](hook func(R, *Change) error) func(Record, *Change) error {
	return func(r Record, c *Change) error { return hook(r.(R), c) }
}

// unless adapts a guard for one record type to [Action.Unless].
func unless[R Record](guard func(R, time.Time) string) func(Record, time.Time) string {
	return func(r Record, now time.Time) string { return guard(r.(R), now) }
}

// names lists fields, as in names("title severity").
func names(list ...string) []string { return strings.Fields(strings.Join(list, " ")) }

// maxAttachments bounds the files on one record.
const maxAttachments = 100

// MaxAttachmentSize bounds each file, in bytes.
const MaxAttachmentSize = 50 << 20

// attachable is the action that adds a file, under the rules for editing the record.
func attachable(by Roles, from ...Status) Action {
	return Action{Verb: Attach, Label: "Attach a file", Done: "File attached", By: by, From: from, Indirect: true,
		Do: func(r Record, c *Change) error {
			meta := r.Base()
			switch {
			case slices.Contains(meta.Attachments, c.Facts.File):
				return refusal.Field("attachments", "%s is already attached.", c.Facts.File.Name)
			case len(meta.Attachments) >= maxAttachments:
				return refusal.Field("attachments", "A record holds at most %d files.", maxAttachments)
			}
			meta.Attachments = append(meta.Attachments, c.Facts.File)
			return nil
		}}
}

// importable is the admin's action that makes a record in any state. also names
// the fields, otherwise the server's to set, that history may bring with it.
func importable(also string, hook func(Record, *Change) error) Action {
	return Action{Verb: Import, Label: "Import", Done: "Imported", By: admin, Makes: true, Indirect: true,
		Sets: names(also), Do: hook}
}

func (a *Action) String() string { return fmt.Sprintf("%s by %v from %v", a.Name(), a.By, a.From) }

// Nouns is the plural of [Kind.Noun].
func (k *Kind) Nouns() string { return uncapitalise(k.Plural) }
