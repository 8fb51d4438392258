package checks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A flaw is why an entry cannot be read, or is not valid. The zero value is none.
type flaw struct {
	what string
	// maybeNewer means that an honest server of a later edition could have written it.
	maybeNewer bool
}

// A flawed is a subject with every entry of its own that has a flaw.
type flawed struct {
	subject
	// flaws are the first few that differ.
	flaws []flaw
}

type subjectKey struct {
	subjectType string
	id          uuid.UUID
}

// maxFlaws bounds those that one message describes.
const maxFlaws = 5

func (r *replay) noteFlaws(e *entry, flaws ...flaw) (found bool) {
	for _, f := range flaws {
		if f.what == "" {
			continue
		}
		at := subjectKey{e.SubjectType, e.SubjectID}
		if r.flawed[at] == nil {
			r.flawed[at] = &flawed{subject: e.subject()}
		}
		noted := r.flawed[at]
		if noted.Seqs[len(noted.Seqs)-1] != e.Seq {
			noted.Seqs = append(noted.Seqs, e.Seq)
		}
		f.maybeNewer = f.maybeNewer || r.edition > record.LatestEdition
		if len(noted.flaws) < maxFlaws && !slices.Contains(noted.flaws, f) {
			noted.flaws = append(noted.flaws, f)
		}
		found = true
	}
	return found
}

// invalid returns what the server should have refused in the values of a write, under the edition then in force.
func (r *replay) invalid(e *entry, row *record.Action) (flaws []flaw) {
	for _, problem := range row.Validate(e.before, e.after, e.At) {
		f := e.kind.Field(problem.Field)
		// A firm's setting that is left out takes its default, and hides nothing.
		if e.kind != record.Firms || !f.Of(e.after).IsBlank() {
			flaws = append(flaws, flaw{problem.Message, isNewChoice(f.Of(e.after))})
		}
	}
	for _, f := range e.kind.Fields() {
		switch {
		case f.Since > r.edition && !f.Of(e.after).IsBlank():
			flaws = append(flaws, r.tooEarly("“"+f.Label+"”"))
		case f.Ref != "" && row.CanSet(f):
			flaws = append(flaws, r.dangling(f.Of(e.after)))
		}
	}
	if e.kind.OrFirm && r.edition < record.SecondEdition && e.after.Base().ARID == uuid.Nil {
		flaws = append(flaws, r.tooEarly("A "+e.kind.Noun()+" with no AR"))
	}
	if e.kind == record.Firms && e.SubjectID != e.TenantID {
		flaws = append(flaws, flaw{what: "It is a second record of the firm."})
	}
	return flaws
}

// isNewChoice tells a choice that a later edition might add from a known one in another letter case.
func isNewChoice(value record.Value) bool {
	return value.Type == record.Choice && !value.IsBlank() &&
		!slices.ContainsFunc(value.Choices, func(choice string) bool {
			return strings.EqualFold(choice,
				strings.TrimSpace(value.Input()))
		})
}

func (r *replay) tooEarly(what string) flaw {
	return flaw{what: fmt.Sprintf("%s is not in edition %d of the rules, which was then in force.", what, r.edition)}
}

func (r *replay) dangling(value record.Value) flaw {
	kind := record.Lookup(value.Ref)
	for _, id := range value.IDs() {
		if kind != nil && r.stubOf(kind, id) == nil {
			return flaw{what: fmt.Sprintf("%s names a record that is not in the log.", value.Label)}
		}
	}
	return flaw{}
}

// lead words a subject's flaws.
func (f *flawed) lead(h *history) Result {
	name := fmt.Sprintf("A record of the kind %.60q", f.SubjectType)
	if t := h.trace(record.Lookup(f.SubjectType), f.SubjectID); t != nil && t.kind.Name == f.SubjectType {
		name = h.nameOf(t)
	} else if f.SubjectType == evidence.SubjectAccess || f.SubjectType == evidence.SubjectLog {
		name = "The log"
	}
	var said []string
	for _, each := range f.flaws {
		said = append(said, each.what)
	}
	if slices.ContainsFunc(f.flaws, func(each flaw) bool { return each.maybeNewer }) {
		said = append(said, "A newer server could also be the cause: try a newer Counterfoil.")
	}
	return f.subject.lead("%s has %s that the rules here cannot pass, from entry %s. %s Lists and checks may miss "+
		"what it says: read its raw form.",
		name, evidence.Count(len(f.Seqs), "entry", "entries"), evidence.Number(f.Seqs[0]), strings.Join(said, " "))
}
