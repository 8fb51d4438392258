package importer

import (
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Preview is what importing a file would do.
type Preview struct {
	// Rows leaves out the repeats that a note names, and is empty until the columns are mapped soundly.
	Rows []Row
	// Problems are those of the file as a whole.
	Problems []Problem
	// Notes are all that there is to tell the user, starting with [File.Notes].
	Notes []string
	// Unknown are the words and names behind some of the problems, which a [Mapping] could settle.
	Unknown []Unknown

	given     []*record.Field // the fields that have a column
	keepAlike bool            // some rows have one identity, and each is a record
}

// A Row is one record of a file.
type Row struct {
	// Line is the row's number in a spreadsheet, or the AR's place in a reply of the Register.
	Line int
	// Record is what the server would make, less its id and the times of its making.
	// If the row has problems, it holds the cells that could be read.
	Record record.Record
	// AR names the AR that the record belongs to: as the register does, or failing that as the file does.
	AR       string
	Problems []Problem
}

// A Problem is a reason that a file cannot be imported.
type Problem struct {
	Line    int    // 0 if no one row is at fault
	Column  string // the heading; empty if no one column is at fault
	Message string
	Value   string // the cell, if one is at fault
}

// String gives the place and then the cause.
func (p Problem) String() string {
	switch {
	case p.Line > 0 && p.Column != "":
		return fmt.Sprintf("Row %d, column %.60q: %s", p.Line, p.Column, p.Message)
	case p.Line > 0:
		return fmt.Sprintf("Row %d: %s", p.Line, p.Message)
	case p.Column != "":
		return fmt.Sprintf("Column %.60q: %s", p.Column, p.Message)
	}
	return p.Message
}

// AllProblems returns the problems of the file, and then of each row.
func (p Preview) AllProblems() []Problem {
	all := slices.Clone(p.Problems)
	for _, row := range p.Rows {
		all = append(all, row.Problems...)
	}
	return all
}

// Err returns a refusal that quotes the first few problems, or nil if there are none.
func (p Preview) Err() error {
	var problems []refusal.Problem
	for _, problem := range p.AllProblems() {
		problems = append(problems, refusal.Problem{Field: problem.Column, Message: problem.String()})
	}
	return refusal.Problems(problems...)
}

// Request returns what to send to the server: a record for each of Rows, in order.
// An import is all or nothing, so it holds none unless [Preview.Err] is nil.
func (p Preview) Request(source string) api.Import {
	request := api.Import{Source: source, KeepAlike: p.keepAlike}
	if p.Err() == nil {
		for _, row := range p.Rows {
			request.Records = append(request.Records, patch(row.Record))
		}
	}
	return request
}

func patch(r record.Record) jsontext.Value {
	return record.KindOf(r).Action(record.Import).Patch(nil, r, record.Facts{})
}

// JSON returns the record without the members that differ from one import to the
// next: id, createdAt and updatedAt. The rest are in alphabetical order.
func (r Row) JSON() jsontext.Value {
	var members map[string]jsontext.Value
	// Neither step can fail on text that was encoded just now.
	_ = json.Unmarshal(record.Encode(r.Record), &members)
	for _, name := range []string{"id", "createdAt", "updatedAt"} {
		delete(members, name)
	}
	text, _ := json.Marshal(members, json.Deterministic(true))
	return text
}
