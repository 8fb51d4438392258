package sheet

// A Sheet is a sheet of a workbook, or the whole of a text file, before its header is known.
type Sheet struct {
	Name string // empty for a text file
	// Err says why the sheet could not be read at all.
	Err  error
	grid *grid
}

// ReadAll reads every sheet of a file. It ignores [Options.Sheet], and uses
// [Options.Known] only to find a text file's separator.
func ReadAll(data []byte, o Options) ([]Sheet, error) {
	if !isZip(data) {
		g, err := readText(data, o)
		return []Sheet{{grid: g}}, err
	}
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(w.tabs))
	var used usage // The limits are on the file, since its sheets are held together.
	for i, t := range w.tabs {
		g := &grid{usage: used}
		sheets[i] = Sheet{Name: t.name, grid: g}
		if err := w.readNoted(t, g); err != nil {
			sheets[i].Err, sheets[i].grid = err, &grid{}
		}
		used = g.usage
	}
	return sheets, nil
}

// Height counts the rows that hold something.
func (s Sheet) Height() int { return len(s.grid.records) }

// Glance is [Sheet.Table] for the first rows alone, which is enough to tell what a sheet holds.
func (s Sheet) Glance(known func(string) bool) (*Table, error) {
	s.grid = &grid{records: s.grid.records[:min(len(s.grid.records), 2*headerWindow)]}
	return s.Table(known)
}

// Table finds the sheet's table. A fault does not stop it, but is left with its row.
func (s Sheet) Table(known func(string) bool) (*Table, error) {
	t, err := s.grid.table(Options{Known: known}.known)
	if err != nil {
		return nil, err
	}
	t.Sheet = s.Name
	return t, nil
}
