package intake

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/importer"
)

func (d *drafter) survey(h Handover, found *gathering) ([]importer.Sheet, error) {
	var sources []importer.Source
	for _, f := range found.files {
		d.byName[f.name] = f
		if !f.tooLarge() {
			d.files[f.content.SHA256] = f
			sources = append(sources, importer.Source{Name: f.name, Open: f.open})
		}
	}
	sheets, err := importer.Survey(sources, h.Kind, importer.Options{Sheet: h.Sheet, Encoding: h.Encoding, Mapping: &d.mapping})
	if err != nil {
		return nil, err
	}
	for _, sheet := range sheets {
		if sheet.Table == nil {
			continue
		}
		if err := sheet.Table.Reply.CheckPrincipal(d.firm.FRN); err != nil {
			return nil, err
		}
		// The reviewer's word on what a sheet is must hold for the next delivery too.
		if h.Kind != nil {
			rule := importer.SheetRule{File: sheet.File, Sheet: sheet.Name, Kind: sheet.Table.Kind.Route}
			d.mapping = d.mapping.With(importer.Mapping{Sheets: []importer.SheetRule{rule}})
		}
	}
	return sheets, d.checkColumnRules(h.Mapping.Columns, sheets)
}

// checkColumnRules refuses a rule that fits no column, which is most likely mistyped.
func (d *drafter) checkColumnRules(rules []importer.ColumnRule, sheets []importer.Sheet) error {
	for _, rule := range rules {
		fits := func(s importer.Sheet) bool {
			return s.Table == nil && s.Rows > 0 || s.Table != nil && s.Table.Find(rule.Heading) >= 0
		}
		if !slices.ContainsFunc(sheets, fits) {
			return fmt.Errorf("no register here has a column headed %.60q", rule.Heading)
		}
	}
	return nil
}
