package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// A ChoiceError asks for one of Sheets to be named in [Options], because they
// fit equally well or the sheet that was named does not exist.
type ChoiceError struct {
	Sheets  []string
	Missing string // the name that was not found, if that is the cause
}

func (e *ChoiceError) Error() string {
	if e.Missing != "" {
		return fmt.Sprintf("the workbook has no sheet %s; choose one of %s", quote(e.Missing),
			FirstFew(quoteAll(e.Sheets)))
	}
	return fmt.Sprintf("more than one sheet could be the table; choose one of %s", FirstFew(quoteAll(e.Sheets)))
}

func readWorkbook(data []byte, o Options) (*Table, error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	chosen, err := w.choose(o)
	if err != nil {
		return nil, err
	}
	var g grid
	others := slices.DeleteFunc(slices.Clone(w.tabs), func(t tab) bool { return t == chosen })
	g.noteAll("Other sheets, not read", quoteAll(names(others)))
	var table *Table
	if err = w.readNoted(chosen, &g); err == nil {
		table, err = g.soundTable(o.known)
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", quote(chosen.name), err)
	}
	table.Sheet, table.Sheets = chosen.name, names(w.tabs)
	return table, nil
}

// readNoted reads a sheet, and notes what is unusual about it or its workbook.
func (w *workbook) readNoted(t tab, g *grid) error {
	if t.hidden {
		g.notef("The sheet %s is hidden, but was read.", quote(t.name))
	}
	if w.from1904 {
		g.notef("The workbook counts days from 1904, so a date that shows as a plain number will be read four years " +
			"early.")
	}
	return w.readTab(t, g)
}

// A candidate is a sheet with a header.
type candidate struct {
	tab
	known, width int
	hasRows      bool
}

func (w *workbook) choose(o Options) (tab, error) {
	if o.Sheet != "" {
		for _, t := range w.tabs {
			if strings.EqualFold(cell.Clean(t.name), cell.Clean(o.Sheet)) {
				return t, nil
			}
		}
		return tab{}, &ChoiceError{Sheets: names(w.tabs), Missing: o.Sheet}
	}
	if len(w.tabs) == 1 {
		return w.tabs[0], nil
	}
	candidates, err := w.candidates(o.known)
	if err != nil {
		return tab{}, err
	}
	best := shortlist(candidates)
	if len(best) > 1 {
		return tab{}, &ChoiceError{Sheets: names(best)}
	}
	return best[0], nil
}

// candidates previews every sheet, and returns at least one or an error.
func (w *workbook) candidates(known func(string) bool) ([]candidate, error) {
	var candidates []candidate
	var fault error
	for _, t := range w.tabs {
		g := grid{preview: true}
		// A fault matters only in the sheet that is chosen, or if none can be.
		if err := w.readTab(t, &g); err != nil && !errors.Is(err, errPreviewFull) {
			fault = cmp.Or(fault, fmt.Errorf("sheet %s: %w", quote(t.name), err))
		}
		if h, found := findHeader(g.records, known); found {
			candidates = append(candidates, candidate{t, h.known, len(h.values()), h.index+h.height < len(g.records)})
		}
	}
	if len(candidates) == 0 || fault != nil && !slices.ContainsFunc(candidates, recognised) {
		return nil, cmp.Or(fault, errNoHeader)
	}
	return candidates, nil
}

func recognised(c candidate) bool { return c.known >= 2 }

// shortlist keeps the sheets that come near the best in known headings, or in
// columns when no sheet is recognised. Among those, a sheet with rows beats an
// empty template, and a visible sheet beats a hidden one.
func shortlist(candidates []candidate) []tab {
	score := func(c candidate) int { return c.width }
	if slices.ContainsFunc(candidates, recognised) {
		score = func(c candidate) int { return c.known }
	}
	most := score(slices.MaxFunc(candidates, func(a, b candidate) int { return score(a) - score(b) }))
	for _, preferred := range []func(candidate) bool{
		func(c candidate) bool { return comparableTo(score(c), most) },
		func(c candidate) bool { return c.hasRows },
		func(c candidate) bool { return !c.hidden },
	} {
		if slices.ContainsFunc(candidates, preferred) {
			candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !preferred(c) })
		}
	}
	tabs := make([]tab, len(candidates))
	for i, c := range candidates {
		tabs[i] = c.tab
	}
	return tabs
}

func names(tabs []tab) []string {
	names := make([]string, len(tabs))
	for i, t := range tabs {
		names[i] = t.name
	}
	return names
}

func quoteAll(texts []string) []string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = quote(text)
	}
	return quoted
}
