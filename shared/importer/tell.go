package importer

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// tell returns the kind that a sheet's headings fit best, or why there is none.
func (s *surveyor) tell(raw sheet.Sheet, o Options) (kind *record.Kind, why string, unsure bool) {
	var best []*record.Kind
	most := 0
	for _, k := range Kinds() {
		table, err := raw.Glance(s.known[k].has)
		if err != nil {
			continue
		}
		switch fit := newFile(k, table, o).fit(); {
		case fit > most:
			best, most = []*record.Kind{k}, fit
		case fit == most && fit > 0:
			best = append(best, k)
		}
	}
	switch len(best) {
	case 0:
		return nil, "its headings are not those of a register", false
	case 1:
		return best[0], "", false
	}
	return nil, fmt.Sprintf("its headings fit both %s and %s; say which it is", best[0].Nouns(), best[1].Nouns()), true
}

// fit scores how well the columns fit the file's kind. It is 0 if they do not.
func (f *File) fit() int {
	has := func(name string) bool {
		at := f.column(name)
		if at >= 0 && name == "type" {
			return f.Columns[at].Sample == "" || f.holdsChoices(at) // Every other table has a Type too.
		}
		return at >= 0 || f.Kind.Field(name) != nil && f.fills(f.Kind.Field(name))
	}
	p, known := profiles[f.Kind.Route]
	marks, columns, lacking := 0, 0, 0
	for _, field := range Fields(f.Kind) {
		if has(field.Name) {
			columns++
		}
		if has(field.Name) && slices.Contains(p.marks, field.Name) {
			marks++
		}
	}
	for _, field := range needed(f.Kind) {
		if !has(field.Name) {
			lacking++
		}
	}
	named := f.nameSays(p.words...)
	if named {
		marks++
	}
	if named && (f.Kind == record.Agreements || f.Kind == record.Approvals) {
		marks += 3 // These may repeat all that a list of ARs has.
	}
	if f.hasOutcomes() {
		marks += 4 // Complaints and file reviews may have the very same headings.
	}
	switch {
	case f.Kind.OfAR && !has(arID), known && !slices.ContainsFunc(p.main, has), f.belongsElsewhere(named):
		return 0
	case lacking == 0:
		return columns + marks + 2
	case marks < 2 && !f.onlyNamesAndFRNs(columns):
		return 0
	case f.Kind == record.ARs && !named && !has("frn") && !has("type"):
		return 0 // A list of staff has names, and dates of starting and leaving.
	}
	return columns + marks
}

// onlyNamesAndFRNs reports whether the table is a list of ARs that has little else.
func (f *File) onlyNamesAndFRNs(mapped int) bool {
	return f.Kind == record.ARs && f.column("frn") >= 0 && mapped*3 >= len(f.Columns)*2
}

// kindOf returns the kind that a rule gives a sheet, and whether one does. The mapping may be nil.
func (m *Mapping) kindOf(file, name string) (kind *record.Kind, ruled bool) {
	if m == nil {
		return nil, false
	}
	for _, rule := range slices.Backward(m.Sheets) {
		inFile := rule.File == "" || strings.EqualFold(rule.File, file) || strings.EqualFold(rule.File, path.Base(file))
		if inFile && (rule.Sheet == "" || strings.EqualFold(rule.Sheet, name)) {
			if kind := record.Lookup(rule.Kind); slices.Contains(Kinds(), kind) {
				return kind, true
			}
			return nil, true
		}
	}
	return nil, false
}
