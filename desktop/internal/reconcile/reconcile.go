// Package reconcile compares the firm's register of ARs with a saved reply of the
// FCA Register. It works offline: the reply is whatever the user saved.
package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// A Result is how the two lists compare.
type Result struct {
	// Ours and Theirs count the appointments on each side, and Agreed those that are the same on both.
	Ours, Theirs, Agreed int
	// Differences are by kind, and then by name.
	Differences []Difference
	// Notes qualify the result, as when the reply is one page of several.
	Notes []string
	// Partial means that pages of the reply are missing.
	Partial bool
}

// Kind is a way in which the lists can differ.
type Kind string

// The kinds of difference.
const (
	NotOnRegister Kind = "not-on-the-register"
	NotInRecords  Kind = "not-in-our-records"
	Differs       Kind = "differs"
	// NotOnThesePages is an AR that may be on a page of the reply that was not given.
	NotOnThesePages Kind = "not-on-these-pages"
)

var kinds = []Kind{NotOnRegister, NotInRecords, Differs, NotOnThesePages}

// A Difference is one AR that a side lacks, or one field on which the sides disagree.
type Difference struct {
	Kind Kind `json:"kind"`
	// ARID is the zero UUID for an AR that only the FCA Register has.
	ARID uuid.UUID `json:"arId,omitzero"`
	Name string    `json:"name"`
	FRN  string    `json:"frn,omitzero"`
	// Field is the label of what differs. Ours and Theirs are its values, or describe the AR that a side lacks.
	Field  string `json:"field,omitzero"`
	Ours   string `json:"ours,omitzero"`
	Theirs string `json:"theirs,omitzero"`
}

// Compare compares the ARs in view with a reply that [Open] has read. It refuses another principal's.
func Compare(v *view.View, reply *importer.File) (Result, error) {
	if err := reply.Reply.CheckPrincipal(v.Firm().FRN); err != nil {
		return Result{}, err
	}
	theirs, notes, err := read(reply)
	if err != nil {
		return Result{}, err
	}
	result := Result{Theirs: len(theirs), Notes: notes, Partial: reply.Reply.Partial}
	for _, p := range match(view.All[*record.AR](v, uuid.Nil), theirs) {
		// The Register has no cause to list a firm that was never appointed.
		if p.theirs == nil && !p.ours.EverAppointed() {
			continue
		}
		if p.ours != nil {
			result.Ours++
		}
		found := p.differences(result.Partial)
		result.Differences = append(result.Differences, found...)
		if found == nil {
			result.Agreed++
		}
	}
	slices.SortStableFunc(result.Differences, func(a, b Difference) int {
		return cmp.Or(slices.Index(kinds, a.Kind)-slices.Index(kinds, b.Kind),
			strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)))
	})
	return result, v.Err()
}

// read keeps what it can of an AR that an import would refuse, since the user cannot mend the Register.
func read(file *importer.File) (ars []*record.AR, notes []string, err error) {
	preview := file.Read(nil, time.Now())
	if len(preview.Problems) > 0 {
		return nil, nil, preview.Err()
	}
	notes = file.Notes
	for _, row := range preview.Rows {
		ars = append(ars, row.Record.(*record.AR))
		for _, problem := range row.Problems {
			notes = append(notes, "In the reply: "+problem.String())
		}
	}
	return ars, notes, nil
}

func (p pair) differences(partial bool) (found []Difference) {
	ar := cmp.Or(p.ours, p.theirs)
	note := func(kind Kind, field, ours, theirs string) {
		found = append(found, Difference{kind, ar.ID, ar.LegalName, ar.FRN, field, ours, theirs})
	}
	switch {
	case p.theirs == nil && partial:
		note(NotOnThesePages, "", describe(ar), "")
	case p.theirs == nil:
		note(NotOnRegister, "", describe(ar), "")
	case p.ours == nil:
		note(NotInRecords, "", "", describe(ar))
	default:
		if ours, theirs := standing(p.ours), standing(p.theirs); ours != theirs {
			note(Differs, "Status", ours, theirs)
		}
		for _, name := range []string{"frn", "type", "appointedOn", "terminatedOn"} {
			if f := record.ARs.Field(name); !f.Of(p.ours).Equal(f.Of(p.theirs)) {
				note(Differs, f.Label, cmp.Or(f.Of(p.ours).Show(nil), "None"), cmp.Or(f.Of(p.theirs).Show(nil), "None"))
			}
		}
	}
	return found
}

// standing is a status as the Register sees it, to which a suspended AR is still current.
func standing(ar *record.AR) string {
	if ar.Supervised() {
		return "Current"
	}
	return record.Label(ar.Status)
}

func describe(ar *record.AR) string {
	text := strings.TrimSpace(standing(ar) + " " + string(ar.Type))
	if ar.AppointedOn != "" {
		text += ", from " + ar.AppointedOn.Long()
	}
	if ar.TerminatedOn != "" {
		text += ", to " + ar.TerminatedOn.Long()
	}
	return text
}

// Summary gives the counts in a sentence.
func (r Result) Summary() string {
	where := "the FCA Register"
	if r.Partial {
		where = "the pages given"
	}
	return fmt.Sprintf("Appointments: %d in the firm's records, %d on %s, and %d the same on both.", r.Ours,
		r.Theirs, where, r.Agreed)
}

// Finding names the difference for a reader.
func (d Difference) Finding() string {
	switch d.Kind {
	case NotOnRegister:
		return "Not on the FCA Register"
	case NotOnThesePages:
		return "Not on the pages given"
	case NotInRecords:
		return "Not in our records"
	}
	return d.Field + " differs"
}
