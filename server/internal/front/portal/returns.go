package portal

import (
	"fmt"
	"net/url"
	"strconv"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

const keepPrefix = "_keep."

func correctionPath(m *record.MIReturn) string {
	return kindPath(record.MIReturns) + "/new?like=" + m.ID.String()
}

// correct is the form for a new return that corrects a queried one: the same quarter, figures and files.
func (e *edit) correct(queried *record.MIReturn) (*page, error) {
	e.fixed = url.Values{"year": {strconv.Itoa(queried.Year)}, "quarter": {strconv.Itoa(queried.Quarter)}}
	e.carried = queried.Attachments
	p, err := e.page(link{Label: queried.Title(), Href: recordPath(queried)})
	p.Title = "Correct " + queried.Title()
	p.Lead = "This saves a draft of the correction, for you to submit. The original stays on the record."
	p.Sections = []section{{Title: "Your principal's query", Tone: "warn", Text: queried.Query}}
	return p, err
}

// carriedFields has a box for each file that a new record may take over from an earlier one.
func (e *edit) carriedFields() (boxes []*field) {
	for i, file := range e.carried {
		boxes = append(boxes, &field{
			Name: fmt.Sprint(keepPrefix, i), Type: "checkbox", Label: "Keep " + file.Name, Value: "yes", Checked: true,
		})
	}
	return boxes
}

// reuseDiscarded makes the form for a new return start its quarter's discarded draft again, if there is one.
func (e *edit) reuseDiscarded(edited record.Record) error {
	fresh, isReturn := edited.(*record.MIReturn)
	if !isReturn || !e.action.Makes {
		return nil
	}
	returns, err := allOf[*record.MIReturn](e.visit)
	for _, m := range returns {
		if record.IsDiscarded(m) && m.Period() == fresh.Period() {
			e.action, e.current, e.match = record.MIReturns.Action(record.Restart), m, m.ETag()
			e.patch = e.action.Patch(m, edited, record.Facts{})
		}
	}
	return err
}

// corrections links a return to the one that it corrects, and to any that corrects it.
func (v *visit) corrections(m *record.MIReturn) (sections []section, err error) {
	returns, err := allOf[*record.MIReturn](v)
	for _, other := range returns {
		switch {
		case other.ID == m.Supersedes:
			sections = append(sections, section{Title: "This is a correction", Tone: "busy",
				Text:  "Your principal asked: “" + other.Query + "”",
				Links: []link{{Label: "See the original", Href: recordPath(other)}}})
		case other.Supersedes == m.ID && !record.IsDiscarded(other):
			s := section{Tone: "busy", Text: "You have corrected this return.",
				Links: []link{{Label: "See the correction", Href: recordPath(other)}}}
			if other.Status == record.Draft {
				s.Text = "You have a draft of a correction to this return."
			}
			sections = append(sections, s)
		}
	}
	return sections, err
}

// correctionNote tells a correction from its original, whose title it shares.
func correctionNote(r record.Record) string {
	if m, isReturn := r.(*record.MIReturn); isReturn && m.Supersedes != uuid.Nil {
		return "Correction"
	}
	return ""
}
