package record

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// Apply returns the record after the action. The patch is a JSON object that sets
// the members that it names, and clears those that it gives as null.
func (a *Action) Apply(patch []byte, c *Change) (Record, error) {
	k, before := a.kind, c.Before
	if before == nil {
		before = k.New()
	}
	next := Clone(before)
	given, err := a.merge(patch, next, &c.Facts)
	if err != nil {
		return nil, err
	}
	a.setStatus(before.Base(), next.Base())
	if err := a.checkChanges(before, next); err != nil {
		return nil, err
	}
	a.stamp(next.Base(), c)
	if err := a.checkInput(before, next, given, c); err != nil {
		return nil, err
	}
	if a.Makes {
		if err := conceal(next, c.Actor); err != nil {
			return nil, err
		}
	}
	// The reason for an earlier status would be read as this one's.
	if a.To != "" && slices.Contains(a.Sets, "reason") && !slices.Contains(given, "reason") {
		k.Field("reason").Of(next).Clear()
	}
	if a.Do != nil {
		if err := a.Do(next, c); err != nil {
			return nil, err
		}
	}
	if k.Check != nil {
		if err := k.Check(next); err != nil {
			return nil, err
		}
	}
	if !c.AsFound {
		if err := a.impossible(before, next, c.Now); err != nil {
			return nil, err
		}
	}
	return next, nil
}

// merge lays the patch over next and facts, and returns the members that it gave.
func (a *Action) merge(patch []byte, next Record, facts *Facts) (given []string, err error) {
	if len(bytes.TrimSpace(patch)) == 0 {
		return nil, nil
	}
	var members map[string]jsontext.Value
	if err := json.Unmarshal(patch, &members); err != nil {
		return nil, refusal.New(refusal.Invalid, "The request is not a valid JSON object: %v.", cause(err))
	}
	var problems []refusal.Problem
	for name, value := range members {
		fields, target := a.kind.fields, reflect.ValueOf(next)
		if slices.Contains(a.Takes, name) {
			fields, target = factFields, reflect.ValueOf(facts)
		}
		i := slices.IndexFunc(fields, func(f *Field) bool { return f.member() == name })
		if i < 0 {
			problems = append(problems, a.unknown(name))
			continue
		}
		if string(value) == `""` && fields[i].Type != Text && fields[i].Type != LongText {
			value = jsontext.Value("null")
		}
		one := fmt.Appendf(nil, "{%q:%s}", name, value)
		if err := json.Unmarshal(one, target.Interface(), json.RejectUnknownMembers(true)); err != nil {
			problems = append(problems, fields[i].problem("cannot be read: %v", cause(err)))
		}
		given = append(given, name)
	}
	slices.SortFunc(problems, func(a, b refusal.Problem) int { return strings.Compare(a.Field, b.Field) })
	return given, refusal.Problems(problems...)
}

// unknown refuses a member that the kind lacks, and names those that the action reads.
func (a *Action) unknown(name string) refusal.Problem {
	message := fmt.Sprintf("%.60q is not a field of this %s.", name, a.kind.Noun())
	if a.Verb != Import {
		message += fmt.Sprintf(" “%s” takes %s.", a.Label,
			cmp.Or(strings.Join(slices.Concat(a.Sets, a.Takes), ", "), "no members"))
	}
	return refusal.Problem{Field: name, Message: message}
}

// cause strips the JSON library's framing, which names Go types, from an error.
func cause(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return syntax.Err
	}
	if semantic, ok := errors.AsType[*json.SemanticError](err); ok {
		if semantic.Err == nil {
			return errors.New("the value is of the wrong type")
		}
		if errors.Is(semantic.Err, strconv.ErrSyntax) {
			return errors.New("it must be a whole number, in digits alone")
		}
		return semantic.Err
	}
	return err
}

// setStatus leaves in next only a status that the caller chose and may not, for
// checkChanges to refuse.
func (a *Action) setStatus(before, next *Meta) {
	if a.Verb != Import && (next.Status == a.To || next.Status == "") {
		next.Status = before.Status
	}
}

// checkChanges refuses a change to a field that the action does not set.
func (a *Action) checkChanges(before, next Record) error {
	var problems []refusal.Problem
	for _, f := range a.kind.fields {
		if a.CanSet(f) || f.Of(before).Equal(f.Of(next)) {
			continue
		}
		for _, other := range a.kind.Actions {
			switch {
			case other.Verb != a.Verb || !other.CanSet(f):
			case other.From == nil || slices.Contains(other.From, before.Base().Status):
				return refusal.New(refusal.Forbidden, "Your role may not change “%s”.", f.Label)
			default:
				return refusal.New(refusal.IllegalTransition, "This %s is %s, so “%s” is frozen.", a.kind.Noun(),
					lower(before.Base().Status), f.Label)
			}
		}
		problems = append(problems, f.problem("cannot be set to that by “%s”", a.Label))
	}
	return refusal.Problems(problems...)
}

func (a *Action) stamp(meta *Meta, c *Change) {
	if a.To != "" {
		meta.Status = a.To
	}
	// Two changes in one microsecond must still have different ETags.
	if least := meta.UpdatedAt.t.Add(time.Microsecond); c.Now.Before(least) {
		meta.UpdatedAt = At(least)
	} else {
		meta.UpdatedAt = At(c.Now)
	}
	if !a.Makes {
		return
	}
	meta.ID, meta.CreatedAt, meta.Imported = c.ID, meta.UpdatedAt, a.Verb == Import
	orElse(&meta.ID, uuid.Must(uuid.NewV7()))
	if a.kind.OfAR {
		orElse(&meta.ARID, c.Actor.ARID)
	}
}

// checkInput validates what the caller may set, and that what it refers to exists.
func (a *Action) checkInput(before, next Record, given []string, c *Change) error {
	var problems []refusal.Problem
	var references []Value
	for _, v := range a.Inputs(next, &c.Facts) {
		needed := slices.Contains(a.Needs, v.Name)
		switch {
		case needed && (v.IsBlank() || !slices.Contains(given, v.Name)), v.Required && v.IsBlank():
			problems = append(problems, v.problem("is required"))
		case slices.Contains(a.Takes, v.Name) || !v.Equal(v.Of(before)) || a.Makes:
			problems = append(problems, v.problems(c.Now)...)
			references = append(references, v)
		}
	}
	if len(problems) > 0 || c.Records == nil {
		return refusal.Problems(problems...)
	}
	for _, v := range references {
		// Only the action's own hook can tell the kind of a [Subject].
		kind := Lookup(v.Ref)
		if kind == nil {
			continue
		}
		for _, id := range v.IDs() {
			if _, err := c.Records.Get(kind, id); err != nil {
				return err
			}
		}
	}
	return nil
}

// Inputs returns what a form for the action asks for: fields of r, then of facts.
func (a *Action) Inputs(r Record, facts *Facts) []Value {
	var inputs []Value
	for _, f := range a.settable {
		inputs = append(inputs, f.Of(r))
	}
	for _, name := range a.Takes {
		inputs = append(inputs, find(factFields, name).of(reflect.ValueOf(facts)))
	}
	return inputs
}

// Patch returns the request that asks for the action: the members in which edited
// differs from base, which is nil for a new record, and those that it needs.
func (a *Action) Patch(base, edited Record, facts Facts) []byte {
	if base == nil {
		base = a.kind.New()
	}
	var all, said map[string]jsontext.Value
	factsText, _ := json.Marshal(facts)
	// Both texts were encoded just now.
	_, _ = json.Unmarshal(Encode(edited), &all), json.Unmarshal(factsText, &said)

	patch := map[string]jsontext.Value{}
	for _, f := range a.kind.fields {
		// A new status has its own reason, even one in the same words as the last.
		restated := a.To != "" && f.Name == "reason" && !f.Of(edited).IsBlank()
		if a.CanSet(f) && (restated || !f.Of(base).Equal(f.Of(edited)) || slices.Contains(a.Needs, f.Name)) {
			patch[f.member()] = all[f.member()]
		}
	}
	for _, name := range a.Takes {
		if said[name] != nil || slices.Contains(a.Needs, name) {
			patch[name] = said[name]
		}
	}
	text, _ := json.Marshal(patch, json.Deterministic(true))
	return text
}
