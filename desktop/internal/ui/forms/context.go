package forms

import (
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// This file has what a form shows around its inputs.

// isSetElsewhere reports whether a field is one that the user gives by where they start from, or by another input.
func (e *edit) isSetElsewhere(v record.Value) bool {
	if e.firmsOwnType() != "" && slices.Contains([]string{"arId", "confidential", "type"}, v.Name) {
		return true
	}
	switch v.Name {
	case "aboutAr", "subjectType", "subjectId", "reviewId", "follows":
		return true
	case "confidential":
		notice, isNotice := e.draft.(*record.Notice)
		return e.mustStayConfidential() || isNotice && notice.BreachID != uuid.Nil
	case "arId":
		return record.FollowsFrom(e.draft) != uuid.Nil && (e.draft.Base().ARID != uuid.Nil || record.KindOf(e.draft) == record.Notices)
	}
	return false
}

// firmsOwnType names the type of a new record that was started as one that no AR can have. Otherwise it returns "".
func (e *edit) firmsOwnType() string {
	if e.base != nil {
		return ""
	}
	switch r := e.draft.(type) {
	case *record.Approval:
		return widget.If(r.IsYearly(), record.Label(r.Type), "")
	case *record.Agreement:
		return widget.If(r.Type == record.IndemnityInsurance, record.Label(r.Type), "")
	case *record.Notice:
		return widget.If(r.Type == record.Attestation || r.Type == record.REP025Notice, record.Label(r.Type), "")
	}
	return ""
}

// cause returns the record that the draft follows from or is added to, if it is in view.
func (e *edit) cause() (view.Outline, bool) {
	id := record.FollowsFrom(e.draft)
	if addendum, ok := e.draft.(*record.Addendum); ok {
		id = addendum.SubjectID
	}
	return e.View.Outline(record.Lookup(e.View.KindName(id)), id)
}

// mustStayConfidential reports whether no AR will see the draft, whatever is ticked.
func (e *edit) mustStayConfidential() bool {
	cause, found := e.cause()
	hiddenKind := found && record.KindOf(e.draft) == record.Addenda && (!cause.Kind.Readers.Has(record.ARUser) || cause.AR == uuid.Nil)
	return found && cause.IsConfidential() || hiddenKind
}

// notes returns what stands above a form: what it is about, what it will do, and who can read it.
func (e *edit) notes() (notes []widget.Object) {
	if e.base != nil {
		notes = append(notes, widget.Muted(e.View.FullTitle(e.base)))
	} else if cause, found := e.cause(); found {
		verb := widget.If(record.KindOf(e.draft) == record.Addenda, "Added to: ", "Follows from: ")
		notes = append(notes, widget.Muted(verb+cause.FullTitle()))
	} else if own := e.firmsOwnType(); own != "" {
		notes = append(notes, widget.Muted(own))
	}
	text := consequences[e.action.Name()]
	if text == "" && e.action.Locks(e.base) {
		text = lockNote(e.action.Kind())
	}
	if text != "" {
		notes = append(notes, widget.Inset(2, 4, widget.Notice(widget.If(e.action.Terminal, view.Warn, view.Neutral), text)))
	}
	if readers := e.whoReads(); readers != "" && len(e.form.editors) > 0 {
		notes = append(notes, widget.Hint(readers))
	}
	return notes
}

// whoReads warns that an AR's evidence pack holds every version of every record that bears its name.
func (e *edit) whoReads() string {
	kind := e.action.Kind()
	canTick := slices.ContainsFunc(e.form.editors, func(input editor) bool { return input.value.Name == "confidential" })
	switch {
	case record.IsConfidential(e.draft) || e.mustStayConfidential() || e.firmsOwnType() != "":
		return "No AR can read this."
	case canTick:
		return "The AR can read all of this, in the portal or its evidence pack, unless you tick Confidential."
	case kind == record.ARs || record.Owner(e.draft) != uuid.Nil || kind.OfAR && e.base == nil:
		return arCanRead
	}
	return ""
}

const arCanRead = "The AR can read all of this as soon as it is saved. For what it must not see, use a confidential addendum."

// besideAnnualReview sets a form beside what the review rests on, which follows the AR and the year as they are typed.
func (e *edit) besideAnnualReview(form widget.Object, draft *record.AnnualReview) widget.Object {
	pane, latest := screen.NewPane(), e.Latest
	load := func() {
		asked := &record.AnnualReview{Meta: record.Meta{ARID: draft.ARID}, CycleYear: draft.CycleYear}
		if asked.ARID == uuid.Nil {
			pane.Show(widget.Empty("Choose an AR to see its year, and last year's answers."))
			return
		}
		screen.Load(e.Env, pane, func(context.Context) (annualContext, error) { return e.readAnnualContext(latest, asked) },
			annualContext.draw)
	}
	for _, input := range e.form.editors {
		if entry, ok := input.input.(*widget.Entry); ok && (input.value.Name == "arId" || input.value.Name == "cycleYear") {
			left := entry.OnLeft
			entry.OnLeft = func() {
				if left != nil {
					left()
				}
				if input.commit() == nil {
					load()
				}
			}
		}
	}
	load()
	return widget.Panes([]float32{1.3, 1}, form, widget.Sized(0, 460, widget.Card(pane.Object)))
}

// An annualContext is a review with its packet, and the one before it, which may be nil.
type annualContext struct{ review, last *record.AnnualReview }

// readAnnualContext gathers the packet as the server would, unless it is frozen. It runs in the background.
func (e *edit) readAnnualContext(v *view.View, asked *record.AnnualReview) (annualContext, error) {
	c := annualContext{last: v.LastAnnualReview(asked.ARID, asked.CycleYear)}
	if e.base != nil && e.base.Base().Status == record.InReview {
		c.review = e.base.(*record.AnnualReview)
		return c, v.Err()
	}
	c.review = asked
	return c, asked.Gather(v)
}

func (c annualContext) draw() widget.Object {
	column := widget.Column(widget.Section(fmt.Sprint("The packet for ", c.review.CycleYear)))
	if line := c.review.RiskLine; len(line) > 0 {
		column.Add(widget.Fact("Risk", fmt.Sprintf("From %d to %d", line[0].Score, line[len(line)-1].Score)))
	}
	for _, part := range []struct {
		kind  *record.Kind
		lines []record.PacketLine
	}{{record.Breaches, c.review.Breaches}, {record.Reviews, c.review.Reviews}, {record.MIReturns, c.review.Returns}} {
		column.Add(widget.Strong(fmt.Sprintf("%s (%d)", part.kind.Plural, len(part.lines))))
		for _, line := range part.lines[:min(len(part.lines), screen.MaxShown)] {
			column.Add(widget.Across([]float32{92, 1}, widget.Muted(line.On.Long()), widget.Text(line.Summary)))
		}
	}
	if c.last == nil {
		column.Add(widget.Section("No earlier review was signed off"))
		return widget.Scroll(column)
	}
	column.Add(widget.Section(fmt.Sprint("The answers for ", c.last.CycleYear)))
	column.Add(sections(c.last))
	return widget.Scroll(column)
}

// sections shows what an annual review says, and what it leaves blank.
func sections(r *record.AnnualReview) widget.Object {
	column := widget.Column()
	for _, section := range r.Sections() {
		column.Add(widget.Strong(section.Label))
		column.Add(widget.If(section.IsBlank(), widget.Toned("Left blank", view.Bad), widget.Text(section.Input())))
	}
	return column
}
