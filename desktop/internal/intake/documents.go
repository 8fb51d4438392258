package intake

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// The most queries that a draft shows, and the most notes that a file's record lists.
const (
	mostShown  = 200
	mostListed = 200
)

// noteNoRegister accounts for a sheet that has rows but is no register. One that may be a register is a query.
func (d *drafter) noteNoRegister(sheet importer.Sheet) error {
	isProse := slices.Contains([]string{"", ".txt"}, strings.ToLower(path.Ext(sheet.File)))
	if (sheet.Rows == 0 || isProse) && !sheet.Unreadable {
		return nil
	}
	reading := record.Reading{Sheet: sheet.Name, ReadAs: fmt.Sprintf("Not read: %.400s", sheet.Why), Rows: sheet.Rows,
		NotData: sheet.Rows}
	d.Tables = append(d.Tables, Table{File: sheet.File, Reading: reading})
	d.count(reading)
	if !sheet.Unreadable {
		return nil
	}
	d.Delivery.Unread++
	place := importer.Place{File: sheet.File, Sheet: sheet.Name}
	return d.addQuery(nil, importer.Query{Place: place, Cause: "It was kept, but not read: " +
		strings.TrimSuffix(sheet.Why, ".") + "."})
}

// addQuery takes a nil kind for a query about a whole sheet or file.
func (d *drafter) addQuery(kind *record.Kind, q importer.Query) error {
	causes := []string{q.Cause}
	for _, also := range q.Also {
		causes = append(causes, also.Message)
	}
	query := &record.Query{
		Meta: record.Meta{ID: uuid.New(), Status: record.OpenQuery}, DeliveryID: d.Delivery.ID, File: q.File, Sheet: q.Sheet,
		Column: fmt.Sprintf("%.200s", q.Column), Value: fmt.Sprintf("%.500s", q.Value),
		Cause: fmt.Sprintf("%.500s", strings.Join(causes, " ")),
	}
	if kind != nil {
		query.Register, query.Row = kind.Plural, &q.Row
		d.queried[rowKey{kind, q.Key}] = true
	}
	if len(d.Queries) < mostShown {
		d.Queries = append(d.Queries, query)
	}
	return d.spool.add(record.Deliver, query, nil)
}

// supersedeQueries closes the earlier ones whose register has come again, or whose file has in any format.
func (d *drafter) supersedeQueries() error {
	if d.held.view == nil {
		return nil
	}
	stems := map[string]bool{}
	for name := range d.byName {
		stems[stemOf(name)] = true
	}
	again := map[[3]string]bool{}
	for r := range d.again {
		again[[3]string{r.kind.Plural, r.file, r.sheet}] = true
	}
	for _, q := range view.All[*record.Query](d.held.view, uuid.Nil) {
		if q.Status != record.OpenQuery || !stems[stemOf(q.File)] && !again[[3]string{q.Register, q.File, q.Sheet}] {
			continue
		}
		q.Status = record.Superseded
		if err := d.spool.add(record.Reread, q, nil); err != nil {
			return err
		}
	}
	return d.held.view.Err()
}

func stemOf(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// addDocuments keeps each file whole, with what became of its rows.
func (d *drafter) addDocuments(files []file) error {
	tables := map[string][]Table{}
	for _, t := range d.Tables {
		tables[t.File] = append(tables[t.File], t)
	}
	for _, f := range files {
		document := describe(f, tables[f.name])
		document.ID, document.DeliveryID = uuid.New(), d.Delivery.ID
		if d.arFiles[f.name] && document.Sheets == nil {
			document.ReadAs = record.ARs.Plural
		}
		if cause := whyNotRead(f); cause != "" {
			document.Notes = append(document.Notes, cause)
			d.Delivery.Unread++
			if err := d.addQuery(nil, importer.Query{Place: importer.Place{File: f.name}, Cause: cause}); err != nil {
				return err
			}
		}
		if err := d.spool.add(record.Deliver, document, nil); err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
	}
	d.Delivery.Files = len(files)
	return nil
}

func whyNotRead(f file) string {
	switch {
	case f.tooLarge():
		return fmt.Sprintf("At %s bytes it is over the limit of 50 MB, so it was neither read nor kept. "+
			"Its SHA-256 is %s. Ask for it in parts.", evidence.Number(f.content.Size), f.content.SHA256)
	case f.content.Size == 0:
		return "It is empty, as a failed export or download leaves a file. Ask for it again."
	case slices.Contains([]string{".zip", ".7z", ".rar"}, strings.ToLower(path.Ext(f.name))):
		return "It was kept, but not opened. Unpack it, and take in what it holds."
	}
	return ""
}

func describe(f file, tables []Table) *record.DeliveredFile {
	document := &record.DeliveredFile{Name: f.name, ReadAs: "Document"}
	if !f.tooLarge() {
		document.Attachments = []evidence.Attachment{f.content}
	}
	var kinds []string
	for _, t := range tables {
		if t.Kind != nil && !slices.Contains(kinds, t.ReadAs) {
			kinds = append(kinds, t.ReadAs)
			document.ReadAs = strings.Join(kinds, ", ")
		}
		document.Sheets = append(document.Sheets, t.Reading)
		for _, note := range slices.Concat(t.Notes, t.notData) {
			document.Notes = append(document.Notes, fmt.Sprintf("%.1000s", strings.TrimPrefix(t.Sheet+": "+note, ": ")))
		}
	}
	if more := len(document.Notes) - mostListed; more > 0 {
		document.Notes = append(document.Notes[:mostListed], "And "+evidence.Count(more, "more note.", "more notes."))
	}
	return document
}
