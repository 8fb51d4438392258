package importer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// registerLists are the lists of a reply, and the status of the ARs in each.
var registerLists = []struct {
	name   string
	status record.Status
}{
	{"CurrentAppointedRepresentatives", record.Active},
	{"PreviousAppointedRepresentatives", record.Terminated},
}

// registerHeader starts the table that is made of a reply. Status comes from the
// list that an AR is in, and the others from its members.
var registerHeader = []string{"Status", "Name", "FRN", "Record SubType", "Effective Date", "Termination Date"}

var (
	errNoARs      = errors.New("the FCA Register's reply lists no ARs, current or previous")
	errTooManyARs = errors.New("the JSON is too long for a list of up to 20,000 ARs; save the reply a page at a time")
	errNotAReply  = errors.New("the file is JSON, but not the FCA Register's list of a firm's ARs; " +
		"save its reply to /Firm/{FRN}/AR, or use CSV or XLSX")
)

// readReply reads one page of the FCA Register's list of a firm's ARs.
func readReply(data []byte, encoding string) (reply object, note string, err error) {
	if !isJSON(data) {
		return nil, "", errors.New("the file is not JSON, so it is not the FCA Register's reply to /Firm/{FRN}/AR")
	}
	text, note, err := sheet.Decode(data, encoding)
	if err != nil {
		return nil, "", err
	}
	text = asides.ReplaceAllString(text, "")
	if err := checkJSON(text); err != nil {
		return nil, "", err
	}
	return objectOf(jsontext.Value(cell.Clean(text))), note, nil
}

func newReplyTable() *replyTable {
	t := &replyTable{columns: map[string]int{}}
	for _, heading := range registerHeader {
		t.column(heading)
	}
	return t
}

// addPage adds a row for each current AR, and then for each previous one.
func (t *replyTable) addPage(reply object) error {
	before := len(t.Rows)
	lists, found := objectOf(reply.member("Data")), false
	for _, list := range registerLists {
		value := lists.member(list.name)
		found = found || value != nil
		var ars []object
		if !isNull(value) && json.Unmarshal(value, &ars) != nil {
			return fmt.Errorf("the reply's %s is not a list of ARs; save the reply again, unedited", list.name)
		}
		for _, ar := range ars {
			if err := t.add(ar, list.status); err != nil {
				return err
			}
		}
	}
	if len(t.Rows) == before {
		return whyNoARs(reply, found)
	}
	return nil
}

// finish gives every row a cell for each column.
func (t *replyTable) finish() *sheet.Table {
	for i, row := range t.Rows {
		t.Rows[i].Cells = append(row.Cells, make([]string, len(t.Header)-len(row.Cells))...)
	}
	t.Height = len(t.Rows)
	return &t.Table
}

func whyNoARs(reply object, hasLists bool) error {
	message, status := textOf(reply.member("Message")), textOf(reply.member("Status"))
	switch {
	case hasLists:
		return errNoARs
	case strings.HasPrefix(status, "FSR-API") && isNull(reply.member("Data")):
		return fmt.Errorf("the FCA Register replied %.200q (%.40q) and listed no ARs; check the firm's FRN, and "+
			"save the reply again", message, status)
	case message != "" && isNull(reply.member("Data")):
		return fmt.Errorf("the file holds the message %.200q, not the FCA Register's list of ARs; check the "+
			"request, and save the reply again", message)
	}
	return errNotAReply
}

// A replyTable gains a column for each member that it meets, so that those which
// are not imported are reported like any other column.
type replyTable struct {
	sheet.Table
	columns map[string]int // by folded heading
}

func (t *replyTable) column(heading string) int {
	key := cell.Fold(heading)
	if _, ok := t.columns[key]; !ok {
		t.columns[key], t.Header = len(t.Header), append(t.Header, heading)
	}
	return t.columns[key]
}

func (t *replyTable) add(ar object, status record.Status) error {
	if len(t.Rows) == maxListed {
		return errTooManyARs
	}
	row := sheet.Row{Line: len(t.Rows) + 1, Cells: []string{string(status)}}
	for _, name := range slices.Sorted(maps.Keys(ar)) {
		i, text := t.column(name), textOf(ar[name])
		row.Cells = append(row.Cells, make([]string, len(t.Header)-len(row.Cells))...)
		switch kind := ar[name].Kind(); {
		case i >= sheet.MaxColumns:
			return fmt.Errorf("the reply's ARs have more than %d different members", sheet.MaxColumns)
		case i < len(registerHeader) && (kind == '{' || kind == '[' || kind == 't' || kind == 'f'):
			return fmt.Errorf("AR %d of the reply has a %.60q that is not text", row.Line, name)
		case row.Cells[i] == "":
			row.Cells[i] = text
		case text != "" && text != row.Cells[i]:
			return fmt.Errorf("AR %d of the reply has two values for %.60q: %.60q and %.60q", row.Line, t.Header[i],
				row.Cells[i], text)
		}
	}
	t.Rows = append(t.Rows, row)
	return nil
}
