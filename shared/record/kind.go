package record

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/day"
)

// A Kind is the declaration of one kind of record.
type Kind struct {
	// Name is the subject type of the kind's events, and Route its name in the
	// API and on the command line.
	Name, Route   string
	Label, Plural string
	// Group is where the window lists the kind.
	Group Group
	// Tab is the tab of an AR's page that lists the kind, if that is not its Records.
	Tab string
	// Since is the edition that added the kind.
	Since Edition
	// OfAR means that each record belongs to one AR. OrFirm lets one with no AR be
	// the principal's own, which no AR can see.
	OfAR, OrFirm bool
	// Readers may fetch a record. Listers, if set, narrows who may list them.
	Readers, Listers Roles
	// Grantees are the roles to which a grant may give one of the kind's actions.
	Grantees Roles
	// Managed means that an officer with the manager preset may still write it.
	Managed bool
	// Statuses are the states, in their natural order.
	Statuses []Status
	Actions  []Action
	// Columns are the fields that a list shows.
	Columns []string
	// Outline are the fields, beyond those, that its title, its deadlines and totals need.
	Outline []string

	// Final reports whether the record's retention period is running.
	Final func(Record) bool
	// KeptWith, if set, may name a record whose retention period this one's cannot start before.
	KeptWith func(Record) Subject
	// Check, if set, adds rules that span fields. It may fill in what follows from them.
	Check func(Record) error
	// Identity, which a kind that can be imported has, is equal for two records
	// of the same real thing.
	Identity func(Record) string
	// Rank orders an import: a record ranks above any that it corrects.
	Rank func(Record) int
	// Due, if set, says what a record is waiting for. It reads only outlines.
	Due func(Record, Books) Deadline
	// DueFrom are the fields that the deadline is worked out from, and DueUntil the acts that meet it, parted
	// by spaces. A record from a firm's files that lacks one has no deadline that can be told.
	DueFrom  []string
	DueUntil string
	// Sequels, if set, are the records that a user may want to make next, already filled in.
	Sequels func(r Record, today day.Date) []Sequel
	// Tasks, if set, says what else is owed on a day because of the record. It reads only outlines.
	Tasks func(r Record, books Books, today day.Date) []Task

	// abridge, if set, shortens what a record repeats from elsewhere in the log. See [Action.Fit].
	abridge func(Record, *Change) error

	goType          reflect.Type
	fields, outline []*Field
}

// A Group is a part of the window's sidebar.
type Group string

// The groups that list records.
const (
	NoGroup      Group = ""        // the kind has no list of its own
	NetworkGroup Group = "Network" // the ARs and their records
	FirmGroup    Group = "Firm"    // the principal's own records
	IntakeGroup  Group = "Intake"  // what a reviewer was given, which no server holds
)

// AppointmentTab has what an AR's appointment rests on, as opposed to the business that the AR does.
const AppointmentTab = "Appointment"

var (
	declared = map[reflect.Type]*Kind{}
	byName   = map[string]*Kind{}
)

// Kinds returns every kind that a firm's server holds, in the order that menus show them.
func Kinds() []*Kind {
	return slices.DeleteFunc(AllKinds(), func(k *Kind) bool { return k.Group == IntakeGroup })
}

// AllKinds is [Kinds] with those of an intake too.
func AllKinds() []*Kind { return slices.Clone(inOrder()) }

// inOrder puts the first edition's kinds first, and any others after them by name.
var inOrder = sync.OnceValue(func() []*Kind {
	first := []*Kind{ARs, Breaches, Reviews, MIReturns, AnnualReviews, ConductEvents, RiskScores,
		LedgerEntries, CalendarItems, Risks, Controls, Rubrics, SMFHolders, Users, Profiles, Firms}
	others := slices.SortedFunc(maps.Values(declared), func(a, b *Kind) int { return strings.Compare(a.Name, b.Name) })
	others = slices.DeleteFunc(others, func(k *Kind) bool { return slices.Contains(first, k) })
	return append(first, others...)
})

func declare[T any](k Kind) *Kind {
	k.goType = reflect.TypeFor[T]()
	orElse(&k.Since, FirstEdition)
	k.fields = recordFields(&k)
	k.outline = outlineFields(&k)
	k.Check = checkingTypes(k.fields, k.Check)
	if k.Listers == nil {
		k.Listers = k.Readers
	}
	if k.Rank == nil {
		k.Rank = func(Record) int { return 0 }
	}
	if k.Final == nil {
		k.Final = func(Record) bool { return false }
	}
	for i := range k.Actions {
		k.Actions[i].declareIn(&k)
	}
	declared[reflect.PointerTo(k.goType)], byName[k.Name], byName[k.Route] = &k, &k, &k
	return &k
}

// KindOf returns the kind of r, which may be a nil pointer.
func KindOf(r Record) *Kind { return declared[reflect.TypeOf(r)] }

// Lookup returns the kind with the given name or route, or nil.
func Lookup(name string) *Kind { return byName[name] }

// New returns an empty record of the kind.
func (k *Kind) New() Record { return reflect.New(k.goType).Interface().(Record) }

// Decode reads a stored record. It accepts members that it does not know.
func (k *Kind) Decode(text []byte) (Record, error) {
	r := k.New()
	if err := json.Unmarshal(text, r); err != nil {
		return nil, fmt.Errorf("read %s: %w", k.Name, err)
	}
	return r, nil
}

// Fields returns the kind's fields, in the order that a reader wants them.
func (k *Kind) Fields() []*Field { return k.fields }

// Field returns the field with the given name, or nil.
func (k *Kind) Field(name string) *Field { return find(k.fields, name) }

// Action returns the first action with the given verb, or nil.
func (k *Kind) Action(verb string) *Action {
	for i := range k.Actions {
		if k.Actions[i].Verb == verb {
			return &k.Actions[i]
		}
	}
	return nil
}

// Offered returns the actions that the actor can take on r now, or, if r is nil,
// those that make a record.
func (k *Kind) Offered(actor Actor, r Record, now time.Time) []*Action {
	var offered []*Action
	for i := range k.Actions {
		verb := k.Actions[i].Verb
		if a, err := k.Choose(actor, verb, r, now); err == nil && !slices.Contains(offered, a) {
			offered = append(offered, a)
		}
	}
	return offered
}

// Editable reports whether anyone could edit a record of the kind in a state.
func (k *Kind) Editable(status Status) bool {
	return slices.ContainsFunc(k.Actions, func(a Action) bool {
		// A row with a condition allows only a last detail, such as a terminated AR's notice.
		return a.Verb == Update && (a.From == nil || slices.Contains(a.From, status) && a.Unless == nil)
	})
}

// Locks reports whether the action takes a record from a state in which it can be edited to one in which it cannot.
func (a *Action) Locks(before Record) bool {
	return before != nil && a.To != "" && a.kind.Editable(before.Base().Status) && !a.kind.Editable(a.To)
}

func in(statuses ...Status) []Status { return statuses }

func finalIn(statuses ...Status) func(Record) bool {
	return func(r Record) bool { return slices.Contains(statuses, r.Base().Status) }
}

// itsAR is a [Kind.KeptWith] for what must last as long as the appointment does.
func itsAR(r Record) Subject { return Subject{"ar", About(r)} }

// typed adapts a function of one record type to [Record].
func typed[R Record, T any](f func(R) T) func(Record) T {
	return func(r Record) T { return f(r.(R)) }
}
