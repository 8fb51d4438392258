package importer

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/internal/sheet"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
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
	r := reader{File: f, ars: indexARs(register), now: now, empty: f.Kind.New()}
	for _, row := range f.rows {
		p.Rows = append(p.Rows, r.read(row))
	}
	p.note("Figures that are empty, and are taken as 0", r.zeros)
	p.note("Line breaks that became spaces, in fields of one line", r.joined)
	p.note("Permissions with no date, taken as granted on the appointment", r.undated)
	p.note("References that a spreadsheet had made into numbers, and are read as their digits", r.floats)
	p.settleRepeats(f.Kind)
	if register == nil && f.Kind.OfAR {
		p.forgetARs()
	}
	p.checkSize()
	return p
}

// settleRepeats leaves out a row that repeats an earlier one, and faults one that
// contradicts it, since the server would keep the first and skip the second.
func (p *Preview) settleRepeats(kind *record.Kind) {
	first := map[string]Row{}
	var kept []Row
	var repeats []string
	for _, row := range p.Rows {
		identity := kind.Identity(row.Record)
		switch earlier, seen := first[identity]; {
		case len(row.Problems) > 0:
		case !seen:
			first[identity] = row
		case bytes.Equal(record.Encode(earlier.Record), record.Encode(row.Record)):
			repeats = append(repeats, fmt.Sprintf("row %d (of row %d)", row.Line, earlier.Line))
			continue
		default:
			row.Problems = []Problem{{Line: row.Line, Message: fmt.Sprintf(
				"This is the same %s as row %d, but differs in %s. Keep one of the two.",
				kind.Noun(), earlier.Line, differences(earlier.Record, row.Record))}}
		}
		kept = append(kept, row)
	}
	p.Rows = kept
	p.note("Left out as exact repeats", repeats)
}

func differences(a, b record.Record) string {
	var labels []string
	for _, v := range record.Values(a) {
		if v.Name != "warnings" && !v.Equal(v.Of(b)) {
			labels = append(labels, "“"+v.Label+"”")
		}
	}
	return strings.Join(labels, ", ")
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
	size := 0
	for _, row := range p.Rows {
		size += len(record.Encode(row.Record))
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
