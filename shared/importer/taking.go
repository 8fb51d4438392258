package importer

import "example.com/counterfoil/shared/record"

// A Taking is what became of each row of a sheet: Rows = len(Entries) + len(Queries) + len(NotData).
type Taking struct {
	// Rows counts those that hold something, other than the header.
	Rows    int
	Entries []Entry
	Queries []Query
	NotData []NotData
	// Unknown are the words and names, behind some of the queries, that are still to be mapped.
	Unknown []Unknown
	// Notes say what was assumed.
	Notes []string
}

// A Place is where a row is. In a page of the Register's reply, Row is the AR's place on the page.
type Place struct {
	File  string `json:"file"`
	Sheet string `json:"sheet,omitzero"`
	Row   int    `json:"row"`
}

// An Entry is a row that became a record.
type Entry struct {
	Place
	// Record has no id and no times of making. What was not supplied is empty, and marked.
	Record record.Record
	// Key is the same for this row in the next delivery, and distinct within the sheet. It is
	// an AR's FRN, or else the register's own reference, or else a hash of the fields that
	// identify the record, which include its AR's id. Rows that share one are numbered in order.
	Key string
	// Extra are the row's values in columns that have no field, in order.
	Extra []Extra
	// NotSupplied are those marked fields: see [record.Unsupplied].
	NotSupplied []*record.Field
}

// An Extra is a value in a column that has no field.
type Extra = record.Extra

// A Query is a row that cannot be read without a guess.
type Query struct {
	Place
	// Column and Value are the heading and the text of the cell at fault, if one is.
	Column string `json:"column,omitzero"`
	Value  string `json:"value,omitzero"`
	Cause  string `json:"cause"`
	// Also are the row's other problems.
	Also []Problem `json:"-"`
	// Key is as an [Entry]'s, if enough of the row was read. It shows that the row has not vanished.
	Key string `json:"key,omitzero"`
}

// NotData is a row such as a title, a total or a footer.
type NotData struct {
	Place
	Why  string `json:"why"`
	Text string `json:"text"`
}
