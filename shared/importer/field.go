package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

const madeIntoNumbers = "References that a spreadsheet had made into numbers, and are read as their digits"

// scientific is what a spreadsheet makes of a phone number or any other long run of digits.
var scientific = regexp.MustCompile(`(?i)^\d(?:[.,]\d+)?e\+\d\d$`)

// setCell reads one cell into its column's field.
func (r *reader) setCell(d *draft, column int) error {
	c, text := r.Columns[column], cell.Text(d.cells[column])
	isText := c.Field.Type == record.Text || c.Field.Type == record.LongText || c.Field.Type == record.Lines
	switch {
	case sheet.IsError(text) && (!r.ours || !isText && c.Field.Name != arID):
		return fmt.Errorf("%.60q is a spreadsheet's error, not a value; mend the formula or widen the column", text)
	case r.lenient && r.ours && text == record.NotSupplied:
		d.unsupplied = append(d.unsupplied, c.Field)
		return nil
	case c.Field.Name == arID, c.Field == arFRN, c.Field == miQuarter, c.Field == arPermissions, c.Field == ledgerAmount,
		slices.Contains(helpers, c.Field):
		return nil // These are read together with other cells.
	case isDate(c.Field) && r.checkOrder(text) != nil:
		return r.checkOrder(text)
	case c.Field.Type == record.Lines && len(c.Field.Choices) > 0:
		return r.setChoices(c.Field.Of(d.Record), text)
	case isText:
		return r.setText(d, c, text)
	case isFigure(c.Field, r.empty) && cell.Blank(text):
		if r.lenient {
			d.unsupplied = append(d.unsupplied, c.Field)
		} else {
			r.assume("Figures that are empty, and are taken as 0", d.Line, c.Heading)
		}
		return nil
	case c.Field.Type == record.Choice || c.Field.Type == record.Date || c.Field.Type == record.Instant:
		return r.setRecurring(c.Field.Of(d.Record), text)
	case c.Field.Type == record.Money && !cell.Blank(text):
		return r.setPounds(d, column, text)
	case c.Field.Type == record.Number && r.units[column].size > 1 && !cell.Blank(text):
		return r.setThousands(d, column, text)
	case c.Field.Type == record.Number && isPercentage(c.Field):
		text = strings.TrimSuffix(strings.TrimSuffix(text, "%"), "/100")
	}
	return r.set(c.Field.Of(d.Record), text)
}

// set is [record.Value.Set], with the words of the mapping.
func (r *reader) set(v record.Value, text string) error {
	if len(v.Choices) == 0 {
		return v.Set(text)
	}
	if meant, mapped := r.words[word{v.Name, foldWord(text)}]; mapped {
		text = meant
	}
	err := v.Set(text)
	if err != nil {
		r.unknownWord(v.Field, text)
	}
	return err
}

// setChoices reads a list word by word, so that each one that is unknown can be mapped.
func (r *reader) setChoices(v record.Value, text string) (err error) {
	if cell.Blank(text) {
		return nil
	}
	var chosen []string
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(",;\n", c) }) {
		err = cmp.Or(err, r.set(v, strings.TrimSpace(word)))
		chosen = append(chosen, v.Input())
	}
	return cmp.Or(err, v.Set(strings.Join(chosen, "\n")))
}

// setRecurring reads a date or a choice. A long register has the same few again and
// again, so each is read once, into a record that only keeps it.
func (r *reader) setRecurring(v record.Value, text string) error {
	const mostKept = 10_000
	key := word{v.Name, text}
	if kept, seen := r.recurring[key]; seen {
		v.Take(kept)
		return nil
	}
	err := r.set(v, text)
	if err == nil && len(r.recurring) < mostKept {
		r.recurring[key] = v.Of(r.Kind.New())
		r.recurring[key].Take(v)
	}
	return err
}

func (r *reader) setText(d *draft, c Column, text string) error {
	if c.Field.Type == record.Text && strings.Contains(text, "\n") {
		r.assume("Line breaks that became spaces, in fields of one line", d.Line, c.Heading)
		text = strings.Join(strings.Fields(text), " ")
	}
	if c.Field.Type == record.Text && !r.ours && scientific.MatchString(text) {
		digits, err := cell.Code(strings.Replace(text, ",", ".", 1), 0)
		if err != nil {
			return err
		}
		r.assume(madeIntoNumbers, d.Line, "")
		text = digits
	}
	v := c.Field.Of(d.Record)
	if err := v.Set(text); err != nil || !strings.Contains(text, "[U+") {
		return err
	}
	return restore(d.Record, v)
}

// restore puts back the characters that an export wrote by their code points. It goes
// by way of JSON, since [record.Value.Set] would tidy them away again.
func restore(r record.Record, v record.Value) error {
	if v.Type != record.Lines {
		return setMember(r, v.Name, cell.Unescape(v.Input()))
	}
	lines := strings.Split(v.Input(), "\n")
	for i, line := range lines {
		lines[i] = cell.Unescape(line)
	}
	return setMember(r, v.Name, lines)
}

func setMember[T string | []string](r record.Record, name string, value T) error {
	text, err := json.Marshal(map[string]T{name: value})
	if err != nil {
		return err
	}
	return json.Unmarshal(text, r)
}
