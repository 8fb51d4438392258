package records

import (
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// shownElsewhere are the fields that the header, or a kind's own parts, show.
var shownElsewhere = []string{"id", "title", "legalName", "status", "warnings", "imported", "attachments",
	"findings", "earlier", "items", "riskLine", "breaches", "reviews", "returns", "inputs", "confidential", "subjectType", "reference", "query"}

// fields is the Details tab.
func (s *shownRecord) fields() widget.Object {
	r, v := s.record, s.View
	var rows []widget.Object
	for _, warning := range r.Base().Warnings {
		rows = append(rows, notice(view.Warn, warning))
	}
	rows = slices.Concat(rows, s.owed(), s.addendaNotice(), s.sequels())
	before, after := s.kindParts()
	rows = slices.Concat(rows, before, s.Fields(record.Values(r), s.leftOut()...), after)
	for _, fact := range view.RowFacts(s.from) {
		rows = append(rows, widget.Fact(fact.Label, fact.Value))
	}
	for i, file := range r.Base().Attachments {
		rows = append(rows, widget.Pair(widget.If(i == 0, "Attachments", ""), s.fileLink(r, file)))
	}
	rows = append(rows, widget.Pair("This version", s.EntryLink("Entry ", v.Seq(r))))
	return widget.Scroll(widget.Column(rows...))
}

func (s *shownRecord) fileLink(holder record.Record, file evidence.Attachment) widget.Object {
	return widget.Link(fmt.Sprintf("%s (%s)", file.Name, widget.FileSize(file.Size)), func() {
		viewer.Open(s.Env, review.Document{Attachment: file, Seq: s.View.Seq(holder)}, viewer.Place{})
	})
}

func notice(tone view.Tone, text string, buttons ...widget.Object) widget.Object {
	return widget.Inset(2, 0, widget.Notice(tone, text, buttons...))
}
