package record

import (
	"fmt"

	"example.com/counterfoil/shared/refusal"
)

// A Rubric is the list of questions that a file review answers. Each edit makes a
// new version; a review keeps a copy of the one that it began with.
type Rubric struct {
	Meta
	Name        string       `json:"name" maxLength:"200"`
	Description string       `json:"description,omitzero" maxLength:"2000"`
	Version     int          `json:"version" readOnly:"true"`
	Items       []RubricItem `json:"items" maxItems:"100"`
}

// A RubricItem is one question.
type RubricItem struct {
	Item     string `json:"item" label:"Ref" maxLength:"12"`
	Question string `json:"question" maxLength:"500"`
	Basis    string `json:"basis,omitzero" maxLength:"100" doc:"The rule that the question rests on."`
	Critical bool   `json:"critical,omitzero" doc:"Failing this item fails the file, whatever its score." since:"2"`
}

// Retired is the state of a rubric that new reviews may not use.
const Retired Status = "retired"

// Rubrics are the firm's file review checklists.
var Rubrics = declare[Rubric](Kind{
	Name: "rubric", Route: "rubrics", Label: "Rubric", Plural: "Rubrics",
	Group: FirmGroup, Readers: FirmWide, Grantees: officer,
	Statuses: in(Active, Retired), Columns: names("name version status updatedAt"),
	Final: finalIn(Retired), Check: typed((*Rubric).check),
	Actions: []Action{
		{Verb: Create, Label: "New rubric", Done: "Created", By: Roles{Admin, System}, Makes: true, To: Active,
			Sets: names("name description items"), Do: do(nextVersion)},
		{Verb: Update, Label: "Edit", Done: "New version", By: admin, From: in(Active),
			Sets: names("name description items"), Do: do(nextVersion)},
		{Verb: "retire", Label: "Retire", Done: "Retired", By: admin, From: in(Active), To: Retired, Takes: names("reason")},
	},
})

// Title implements [Record].
func (r *Rubric) Title() string { return r.Name }

func nextVersion(r *Rubric, _ *Change) error {
	r.Version++
	return nil
}

func (r *Rubric) check() error {
	var problems []refusal.Problem
	seen := map[string]bool{}
	for _, item := range r.Items {
		if seen[item.Item] {
			problems = append(problems, refusal.Problem{Field: "items",
				Message: fmt.Sprintf("Two items have the ref %q.", item.Item)})
		}
		seen[item.Item] = true
	}
	return refusal.Problems(problems...)
}
