package record

import (
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// The kinds in this file are written only by a reviewer's intake, on a laptop. They have
// no actions and no readers, and no server has a table or a route for them.

// A Delivery is one handing over of files. Its Rows are its Records, Queries and NotData together.
type Delivery struct {
	Meta
	Number     int      `json:"number" label:"Delivery"`
	From       string   `json:"from,omitzero" label:"Given by"`
	CoversFrom day.Date `json:"coversFrom,omitzero" label:"Stated whole from" claim:"period"`
	CoversTo   day.Date `json:"coversTo,omitzero" label:"Stated whole to" claim:"period"`
	Files      int      `json:"files" count:"true"`
	Rows       int      `json:"rows" count:"true"`
	Records    int      `json:"records" count:"true"`
	Queries    int      `json:"queries" count:"true"`
	NotData    int      `json:"notData" label:"Rows that are not data" count:"true"`
	Added      int      `json:"added" label:"New records"`
	Changed    int      `json:"changed" label:"Changed records"`
	Vanished   int      `json:"vanished" label:"Vanished records"`
	Unread     int      `json:"unread" label:"Files or sheets not read"`
	Notes      []string `json:"notes,omitempty" maxLength:"2000"`
}

// A DeliveredFile is one file of a delivery, which is its attachment.
type DeliveredFile struct {
	Meta
	Name       string    `json:"name" label:"File" maxLength:"500"`
	DeliveryID uuid.UUID `json:"deliveryId" label:"Delivery" ref:"delivery"`
	ReadAs     string    `json:"readAs"`
	Sheets     []Reading `json:"sheets,omitempty"`
	Notes      []string  `json:"notes,omitempty" maxLength:"2000"`
}

// A Reading is what became of the rows of one sheet.
type Reading struct {
	Sheet   string `json:"sheet,omitzero"`
	ReadAs  string `json:"readAs" maxLength:"500"`
	Rows    int    `json:"rows"`
	Records int    `json:"records"`
	Queries int    `json:"queries"`
	NotData int    `json:"notData"`
}

// A Query is a row, a sheet or a file that could not be read without a guess.
type Query struct {
	Meta
	File       string    `json:"file" maxLength:"500"`
	Sheet      string    `json:"sheet,omitzero"`
	Row        *int      `json:"row,omitzero"`
	Column     string    `json:"column,omitzero"`
	Value      string    `json:"value,omitzero" maxLength:"500"`
	Cause      string    `json:"cause" label:"Query" maxLength:"500"`
	Register   string    `json:"register,omitzero" claim:"fact"`
	DeliveryID uuid.UUID `json:"deliveryId" label:"Delivery" ref:"delivery"`
}

// The states of a query.
const (
	OpenQuery Status = "open"
	// Superseded means that its register has been delivered again. A row still at fault has a new query.
	Superseded Status = "superseded"
)

// The kinds that only an intake holds.
var (
	Deliveries = declare[Delivery](Kind{
		Name: "delivery", Route: "deliveries", Label: "Delivery", Plural: "Deliveries", Group: IntakeGroup,
		Columns: names("number createdAt from files rows records queries"), Outline: names("coversFrom coversTo"),
	})
	DeliveredFiles = declare[DeliveredFile](Kind{
		Name: "file", Route: "files", Label: "Delivered file", Plural: "Delivered files", Group: IntakeGroup,
		Columns: names("name readAs deliveryId"),
	})
	Queries = declare[Query](Kind{
		Name: "query", Route: "queries", Label: "Query", Plural: "Queries", Group: IntakeGroup,
		Statuses: in(OpenQuery, Superseded), Columns: names("cause file sheet row status"),
	})
)

// Title implements [Record].
func (d *Delivery) Title() string { return fmt.Sprintf("Delivery %d", d.Number) }

// Title implements [Record].
func (d *DeliveredFile) Title() string { return d.Name }

// Title implements [Record].
func (q *Query) Title() string {
	if q.Row == nil {
		return q.File
	}
	return Provenance{File: q.File, Sheet: q.Sheet, Row: *q.Row}.Place()
}

// The verbs of an intake's entries. No server takes them.
const (
	Deliver   = "deliver"   // the record is new
	Redeliver = "redeliver" // a later file gives it other values
	Reread    = "reread"    // the same file gives it other values, under another mapping
	Vanish    = "vanish"    // its register came again without it
)

var intakeDone = map[string]string{
	Deliver: "Delivered", Redeliver: "Changed in a later delivery", Reread: "Read again",
	Vanish: "Missing from a later delivery",
}

// IntakeRole is the role in each of an intake's events.
const IntakeRole Role = "reviewer"

// A Provenance is the data of an intake's entry: the row that its record was read from.
type Provenance struct {
	Delivery int    `json:"delivery"`
	File     string `json:"source"`
	Sheet    string `json:"sheet,omitzero"`
	Row      int    `json:"row"`
	// Key tells the row from the others of its register, in each delivery.
	Key   string  `json:"key"`
	Extra []Extra `json:"extra,omitempty"`
	// NotSupplied names the fields that the record needs and the row did not give, and
	// NoColumn the dated acts for which the register has no column.
	NotSupplied []string `json:"notSupplied,omitempty"`
	NoColumn    []string `json:"noColumn,omitempty"`
}

// An Extra is a value in a column that has no field.
type Extra struct {
	Heading string `json:"heading"`
	Text    string `json:"text"`
}

// Place cites the row, as in "books.xlsx, sheet Complaints, row 12".
func (p Provenance) Place() string {
	if p.Sheet == "" {
		return fmt.Sprintf("%s, row %s", p.File, evidence.Number(int64(p.Row)))
	}
	return fmt.Sprintf("%s, sheet %s, row %s", p.File, p.Sheet, evidence.Number(int64(p.Row)))
}
