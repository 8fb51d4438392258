package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// An Unknown is a word that is none of its field's choices, or a name that is not one AR's.
// [Mapping.Settle] maps it.
type Unknown struct {
	// Kind is a route. Field is a field's name, and is "arId" for the name of an AR.
	Kind  string `json:"kind"`
	Field string `json:"field"`
	Text  string `json:"text"`
	// Count is how many cells hold it.
	Count int `json:"count"`
	// Choices are all of the field's, or the few ARs with the nearest names.
	Choices []Choice `json:"choices"`
	// Suggestion is the value of the likeliest choice, if one is near. It is never assumed.
	Suggestion string `json:"suggestion,omitzero"`
}

// A Choice is something that an [Unknown] may mean.
type Choice struct {
	// Value is one of the field's choices, or an AR's id.
	Value string `json:"value"`
	Label string `json:"label"`
}

// Label names u's field for a reader.
func (u Unknown) Label() string {
	if kind := record.Lookup(u.Kind); kind != nil && kind.Field(u.Field) != nil {
		return kind.Field(u.Field).Label
	}
	return record.Label(u.Field) // It is a column of rows within the record, as a permission's activity is.
}

// Rule returns what a user would type, for [Mapping.Add], to read u as a value.
func (u Unknown) Rule(value string) string {
	if u.Field == arID {
		return "AR:" + u.Text + "=" + value
	}
	return u.Field + ":" + u.Text + "=" + value
}

// maxUnknown is more words and names than a person would map. The rest still have their problems.
const maxUnknown = 1000

// likely are the choices that some usual words suggest, though a firm may mean otherwise.
var likely = map[string][]string{
	"minor": {"low", "green"}, "moderate": {"medium", "amber"}, "material": {"high", "major", "red"},
	"significant": {"critical", "severe", "veryhigh"}, "open": {"live", "new", "ongoing"},
	"closed": {"complete", "completed", "done"}, "not-upheld": {"declined", "defended"},
	"partly-upheld": {"partial", "upheldinpart"}, "pass": {"suitable", "green"},
	"advisory": {"unclear", "amber"}, "fail": {"unsuitable", "red"},
	"other": {"appointment", "newappointment", "newar", "termination", "formc"},
}

// count counts one more of an unknown. It returns it if it is new, for the caller to give it choices.
func (r *reader) count(field, text, key string) *Unknown {
	u, seen := r.unknown[word{field, key}]
	if seen {
		u.Count++
	}
	if seen || len(r.unknown) == maxUnknown {
		return nil
	}
	u = &Unknown{Kind: r.Kind.Route, Field: field, Text: text, Count: 1}
	r.unknown[word{field, key}] = u
	return u
}

func (r *reader) unknownWord(field *record.Field, text string) {
	folded := foldWord(text)
	u := r.count(field.Name, text, folded)
	if u == nil {
		return
	}
	best := far
	for _, choice := range field.Choices {
		u.Choices = append(u.Choices, Choice{Value: choice, Label: record.Label(choice)})
		gap := distance(folded, cell.Fold(choice))
		if slices.Contains(likely[choice], folded) {
			gap = 0
		}
		if gap < best {
			best, u.Suggestion = gap, choice
		}
	}
}

// unknownAR offers the ARs that a name fits, or failing any those that it nearly does.
func (r *reader) unknownAR(name string, fitting []*record.AR) {
	const offered = 5
	key := NameKey(name)
	u := r.count(arID, name, key)
	if u == nil {
		return
	}
	if fitting == nil {
		gaps := r.ars.near(key)
		for ar := range gaps {
			fitting = append(fitting, ar)
		}
		slices.SortFunc(fitting, func(a, b *record.AR) int {
			return cmp.Or(gaps[a]-gaps[b], strings.Compare(a.LegalName, b.LegalName), slices.Compare(a.ID[:], b.ID[:]))
		})
		if len(fitting) == 1 || len(fitting) > 1 && gaps[fitting[0]] < gaps[fitting[1]] {
			u.Suggestion = fitting[0].ID.String()
		}
		fitting = fitting[:min(len(fitting), offered)]
	}
	for _, ar := range fitting {
		label := fmt.Sprintf("%s (%s, FRN %s)", ar.LegalName, record.Label(ar.Status), cmp.Or(ar.FRN, "unknown"))
		u.Choices = append(u.Choices, Choice{Value: ar.ID.String(), Label: label})
	}
}

// unknowns lists the commonest first.
func (r *reader) unknowns() (all []Unknown) {
	for _, u := range r.unknown {
		all = append(all, *u)
	}
	slices.SortFunc(all, func(a, b Unknown) int {
		return cmp.Or(b.Count-a.Count, strings.Compare(a.Field, b.Field), strings.Compare(a.Text, b.Text))
	})
	return all
}
