package records

import (
	"slices"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// referring lists the records that exist because of this one, such as a breach's notices, and offers to add one.
func (s *shownRecord) referring() (rows []widget.Object) {
	for _, kind := range record.AllKinds() {
		for _, f := range kind.OutlineFields() {
			if f.Ref == record.KindOf(s.record).Name && f.Required && f.Name != "arId" {
				rows = append(rows, s.referringBy(kind, f)...)
			}
		}
	}
	return rows
}

func (s *shownRecord) referringBy(kind *record.Kind, f *record.Field) (rows []widget.Object) {
	id := s.record.Base().ID
	for r := range s.View.Outlines(kind, s.record.Base().ARID) {
		if slices.Contains(r.IDs(f.Name), id) {
			link := s.LinkTo(r.Title(), kind.Name, r.ID)
			rows = append(rows, widget.Pair(widget.If(rows == nil, kind.Plural, ""), link))
		}
	}
	create := kind.Action(record.Create)
	if !slices.Contains(forms.Offered(s.Env, kind, nil), create) || kind.Group == record.FirmGroup {
		return rows
	}
	add := widget.NewButton(create.Label+"…", func() {
		draft := kind.New()
		_ = f.Of(draft).Set(id.String()) // An id is always read.
		forms.CreateFrom(s.Env, draft)
	})
	return append(rows, widget.Buttons(add.EnabledIf(s.WhyNoWrites() == "")))
}
