package portal

import (
	"net/url"
	"slices"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// The names of a form's own controls. No record's field begins with an underscore.
const (
	csrfName     = "_csrf"
	keyName      = "_key"
	matchName    = "_match"
	passwordName = "_password"
	codeName     = "_code"
	sureName     = "_sure"
	wasPrefix    = "_was."
)

// A form is what a page asks for, and what sending it does.
type form struct {
	Fields []*field
	Hidden map[string]string
	// Key tells one filling-in of the form from the next. It stays when a refused form comes back.
	Key    string
	Button string
	Cancel string
	// Aside labels a button that looks like a link, and takes what has been typed to another page.
	Aside  string
	Upload bool
	// LastWord is a warning just above the button.
	LastWord string
	// Confirm are the step-up's fields, and Problems the summary of a refusal.
	Confirm  []*field
	Problems []refusal.Problem
	Ways     ways

	// waived are the fields that are not needed, since the form was sent by one of its ways.
	waived []*field
	// passwordOnly means that the step-up can be by no other way.
	passwordOnly bool
	// stepUp is the step-up that the form needs, less the password and code. It is
	// nil only on the forms that let someone in or out.
	stepUp *api.StepUp
	bucket web.Bucket
	// check, if set, runs before the step-up, so that a slip of the keys costs no code.
	check func() error
	// send returns the page to show next, or nil if it has answered for itself.
	send func(write.Authority) (*page, error)
}

// A field is one control, with its label.
type field struct {
	Name, Label, Hint string
	// Type is an input's type, "textarea" or "select". A checkbox's Value is what it sends if it is Checked.
	Type                     string
	InputMode, Autocomplete  string
	Required, Short, Checked bool
	Options                  []option
	// Blank is what a select says before a choice is made, if not "Choose…".
	Blank          string
	Value, Problem string
	// Enrol, if set, is the authenticator that the field's code comes from.
	Enrol *enrolment
}

type option struct{ Value, Label string }

func (f *field) secret() bool { return f.Type == "password" || f.Autocomplete == "one-time-code" }

func passwordField(name, label string) *field {
	return &field{Name: name, Label: label, Type: "password", Autocomplete: "current-password", Required: true}
}

func codeField(name, hint string, required bool) *field {
	return &field{
		Name: name, Label: "Authenticator code", Hint: hint, Type: "text",
		Autocomplete: "one-time-code", Required: required, Short: true,
	}
}

const codeHint = "The six digits from your authenticator app, or a recovery code."

// refill puts back what was typed, but for passwords and codes.
func (f *form) refill(typed url.Values) {
	f.Key = typed.Get(keyName)
	for _, field := range f.Fields {
		field.refill(typed.Get(field.Name))
	}
	for name := range f.Hidden {
		if typed.Has(name) {
			f.Hidden[name] = typed.Get(name)
		}
	}
}

func (f *field) refill(text string) {
	switch {
	case f.secret():
	case f.Type == "checkbox":
		f.Checked = text == f.Value
	case f.Type == "datetime-local" && text != "" && !fitsPicker(text):
		f.Type, f.Value = "text", asWritten(text)
	default:
		f.Value = text
	}
}

// missing names the required fields that were left empty.
func (f *form) missing(typed url.Values) (problems []refusal.Problem) {
	for _, field := range slices.Concat(f.Fields, f.Confirm) {
		if field.Required && field.Type != "file" && typed.Get(field.Name) == "" && !slices.Contains(f.waived, field) {
			problems = append(problems, refusal.Problem{Field: field.Name, Message: field.Label + " is required."})
		}
	}
	return problems
}

// showProblems lists a refusal's problems, and sets each beside its field if the form has it.
func (f *form) showProblems(refused refusal.Error) {
	f.Problems = slices.Clone(refused.Details.Problems)
	if f.Problems == nil {
		f.Problems = []refusal.Problem{{Message: refused.Message}}
	}
	fields := slices.Concat(f.Fields, f.Confirm)
	for i, problem := range f.Problems {
		at := slices.IndexFunc(fields, func(field *field) bool { return field.Name == problem.Field })
		if at < 0 {
			f.Problems[i].Field = ""
			continue
		}
		fields[at].Problem = problem.Message
	}
}
