package importer

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// Read makes a record of each row, with the columns as they are now mapped.
//
// The register resolves a row's AR by id, FRN, legal name or trading name. A nil
// register means a dry run with no server, in which ARs are left unresolved; a
// firm with no ARs has an empty one.
func (f *File) Read(register []*record.AR, now time.Time) Preview {
	p := Preview{Problems: f.mappingProblems(), Notes: slices.Clone(f.Notes)}
	p.Notes = append(p.Notes, f.mappingNotes()...)
	if len(p.Problems) > 0 {
		return p
	}
	r := f.newReader(register, now)
	p.Rows = make([]Row, len(f.rows))
	for i, row := range f.rows {
		p.Rows[i] = r.read(row).Row
	}
	p.Notes, p.Unknown = append(p.Notes, r.notes()...), r.unknowns()
	for _, c := range f.Columns {
		p.given = append(p.given, c.Field)
	}
	f.settleRepeats(&p)
	if register == nil && f.Kind.OfAR {
		p.forgetARs()
	}
	p.checkSize()
	return p
}

// CompareWith sets the rows beside the records of their kind that the firm holds. An
// import never changes those, so a row that differs from its record is a problem,
// unless the user has said to skip such rows or the record has been corrected since.
func (p *Preview) CompareWith(held []record.Record, skipChanged bool) {
	if p.Err() != nil || len(p.Rows) == 0 {
		return
	}
	kind, incoming := record.KindOf(p.Rows[0].Record), make([]record.Record, len(p.Rows))
	for i, row := range p.Rows {
		incoming[i] = row.Record
	}
	var skipped []string
	for i, known := range kind.Pair(held, incoming, p.keepAlike) {
		if known == nil {
			continue
		}
		row := &p.Rows[i]
		news := slices.DeleteFunc(record.News(known, row.Record), func(f *record.Field) bool {
			return !slices.Contains(p.given, f)
		})
		edited := known.Base().UpdatedAt != known.Base().CreatedAt
		fillsGap := slices.ContainsFunc(news, func(f *record.Field) bool { return f.Of(known).IsBlank() })
		switch {
		case len(news) == 0:
		case skipChanged || edited && !fillsGap:
			skipped = append(skipped, fmt.Sprintf("row %d (%s)", row.Line, labels(news)))
		default:
			row.Problems = []Problem{{Line: row.Line,
				Message: fmt.Sprintf("This differs from the firm's record in %s, and an "+
					"import never changes a record. Edit the record, or choose to skip changed rows.", labels(news))}}
		}
	}
	p.note("Rows that differ from the firm's record, which stays as it is", skipped)
}

// forgetARs removes the ids that stood in for ARs in a dry run.
func (p *Preview) forgetARs() {
	for _, row := range p.Rows {
		row.Record.Base().ARID = uuid.Nil
	}
	p.Notes = append(p.Notes, "The ARs were not looked up, as that needs the firm's register.")
}

// checkSize refuses what the server would. Records are longer than their rows.
func (p *Preview) checkSize() {
	const unsent = len(`"id":"00000000-0000-0000-0000-000000000000",`) + 2*len(`"createdAt":"0001-01-01T00:00:00.000000Z",`)
	size := 0
	for _, row := range p.Rows {
		size += len(record.Encode(row.Record)) - unsent
	}
	if size > api.MaxImportBody {
		p.Problems = append(p.Problems, Problem{Message: fmt.Sprintf(
			"The records come to more than %d MB. Split the file into smaller ones.", api.MaxImportBody>>20)})
	}
}

// note adds one note for all the places, if any, where something was seen.
func (p *Preview) note(what string, places []string) {
	if len(places) > 0 {
		p.Notes = append(p.Notes, what+": "+sheet.FirstFew(places)+".")
	}
}
