package importer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// A Source is one file of a delivery.
type Source struct {
	// Name is what its rows are cited by.
	Name string
	Open func() (io.ReadCloser, error)
}

// A Sheet is a sheet of a workbook, a whole file of any other sort, or all the pages of a
// reply of the FCA Register.
type Sheet struct {
	File, Name string
	// Table is nil if the sheet is no register. Its Kind is the register's.
	Table *File
	// Why says why it is none.
	Why string
	// Unreadable means that it may be one: it is a spreadsheet or a reply that could not be
	// read, or its headings fit two kinds equally. The user should be told.
	Unreadable bool
	// Rows counts those that hold something, in a sheet that is no register.
	Rows int
}

// tableExtensions are those of the files that are worth opening. Some are opened only to say how to save them.
var tableExtensions = []string{"", ".csv", ".tsv", ".tab", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}

// Survey finds what each sheet of each file is, from its headings or the mapping's rules.
// Every file gives at least one Sheet, except that the Register's pages give one between
// them. Registers of ARs come first, since the others need those; the rest keep their order.
//
// If kind is not nil, every table that no rule covers is read as that. [Options.Sheet], if set,
// is the only sheet of a workbook to read. The error is that of a file that cannot be opened.
func Survey(sources []Source, kind *record.Kind, o Options) ([]Sheet, error) {
	if kind != nil && !slices.Contains(Kinds(), kind) {
		return nil, fmt.Errorf("%s cannot be read from a file", kind.Plural)
	}
	s := surveyor{Options: o, kind: kind, known: map[*record.Kind]headings{}}
	for _, k := range Kinds() {
		s.known[k] = o.Mapping.headings(k)
	}
	for _, source := range sources {
		if err := s.file(source); err != nil {
			return nil, fmt.Errorf("%s: %w", source.Name, err)
		}
	}
	s.joinPages()
	rank := func(s Sheet) int {
		if s.Table != nil && s.Table.Kind == record.ARs {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(s.sheets, func(a, b Sheet) int { return rank(a) - rank(b) })
	return s.sheets, nil
}

type surveyor struct {
	Options
	kind   *record.Kind
	known  map[*record.Kind]headings
	sheets []Sheet
	pages  []Page
}

func (s *surveyor) file(source Source) error {
	extension := strings.ToLower(path.Ext(source.Name))
	if !slices.Contains(tableExtensions, extension) {
		s.sheets = append(s.sheets, Sheet{File: source.Name, Why: "it is not a spreadsheet"})
		return nil
	}
	content, err := source.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	data, err := sheet.Load(content)
	var sheets []sheet.Sheet
	switch {
	case errors.Is(err, sheet.ErrTooLarge):
	case err != nil:
		return err
	case isJSON(data):
		s.page(Page{source.Name, data})
		return nil
	default:
		sheets, err = sheet.ReadAll(data, sheet.Options{Known: s.isHeading, Encoding: s.Encoding})
	}
	if err != nil {
		// A file with no extension, or a text file, may well be a document.
		s.sheets = append(s.sheets, Sheet{File: source.Name, Why: err.Error(), Unreadable: extension != "" &&
			extension != ".txt"})
		return nil
	}
	for _, raw := range sheets {
		s.sheets = append(s.sheets, s.sheet(source.Name, raw))
	}
	return nil
}

func (s *surveyor) isHeading(heading string) bool {
	for _, known := range s.known {
		if known.has(heading) {
			return true
		}
	}
	return false
}

// page keeps JSON that lists ARs, to be read with the other pages.
func (s *surveyor) page(p Page) {
	_, err := OpenRegister([]Page{{Content: p.Content}}, s.Options)
	if ruled, ok := s.Mapping.kindOf(p.Name, ""); ok && ruled == nil {
		s.sheets = append(s.sheets, Sheet{File: p.Name, Why: ruledOut})
	} else if err != nil {
		sound := errors.Is(err, errNotAReply) || errors.Is(err, errNoARs)
		s.sheets = append(s.sheets, Sheet{File: p.Name, Why: err.Error(), Unreadable: !sound})
	} else {
		s.pages = append(s.pages, p)
	}
}

func (s *surveyor) joinPages() {
	if s.pages == nil {
		return
	}
	f, err := OpenRegister(s.pages, s.Options)
	if err == nil {
		s.sheets = append(s.sheets, Sheet{File: f.Reply.pages[0].name, Table: f})
		return
	}
	for _, p := range s.pages {
		s.sheets = append(s.sheets, Sheet{File: p.Name, Why: err.Error(), Unreadable: true})
	}
}

const ruledOut = "the mapping says that it is no register"

func (s *surveyor) sheet(file string, raw sheet.Sheet) Sheet {
	found := Sheet{File: file, Name: raw.Name, Rows: raw.Height()}
	kind, ruled := s.Mapping.kindOf(file, raw.Name)
	o := Options{Name: path.Base(file), Mapping: s.Mapping}
	switch {
	case s.Sheet != "" && raw.Name != "" && !strings.EqualFold(s.Sheet, raw.Name):
		found.Why = "another sheet was named"
	case ruled && kind == nil:
		found.Why = ruledOut
	case raw.Err != nil:
		found.Why, found.Unreadable = raw.Err.Error(), true
	case raw.Height() == 0:
		found.Why = "it is empty"
	case kind == nil && s.kind == nil:
		kind, found.Why, found.Unreadable = s.tell(raw, o)
	}
	if found.Why != "" {
		return found
	}
	kind = cmp.Or(kind, s.kind)
	table, err := raw.Table(s.known[kind].has)
	if err != nil {
		found.Why, found.Unreadable = err.Error(), true
		return found
	}
	return Sheet{File: file, Name: raw.Name, Table: newFile(kind, table, o)}
}
