package record

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Namer gives the name by which a reader knows the record with an id.
type Namer func(kind string, id uuid.UUID) string

// Show writes the value for a reader: labels, names, UK dates and pounds.
func (v Value) Show(name Namer) string {
	if v.NotSupplied() {
		return NotSupplied
	}
	switch v.Type {
	case Choice:
		return Label(v.v.String())
	case Date:
		return day.Date(v.v.String()).Long()
	case Instant:
		return day.Clock(v.Time().t)
	case Money:
		if n, known := v.Int(); known {
			return Pence(n).In(v.Currency())
		}
		return ""
	case Percent:
		return fmt.Sprint(v.v.Interface())
	case Number:
		// A bounded number may be a year, which takes no comma.
		if n, known := v.Int(); known && v.maximum > 9999 {
			return evidence.Number(n)
		}
	case Reference, References:
		var shown []string
		for _, id := range v.IDs() {
			if v.Ref == "" {
				return id.String()
			}
			shown = append(shown, name(v.Ref, id))
		}
		return strings.Join(shown, "; ")
	case Lines:
		if len(v.Choices) > 0 {
			var labels []string
			for _, choice := range v.v.Interface().([]string) {
				labels = append(labels, Label(choice))
			}
			return strings.Join(labels, "; ")
		}
	case Rows:
		var lines []string
		for _, row := range v.Rows() {
			lines = append(lines, ShowRow(row, name))
		}
		return strings.Join(lines, "\n")
	}
	return v.Input()
}

// ShowRow writes one row of a Rows field on a line.
func ShowRow(row []Value, name Namer) string {
	var cells []string
	for _, c := range row {
		switch text := c.Show(name); {
		case text == "" || c.Type == Digest || c.Type == Rows || c.Type == Reference && c.Ref == "":
		case c.Type == Flag && c.IsBlank():
		case c.Type == Flag:
			cells = append(cells, uncapitalise(c.Label))
		case c.Type == Text || c.Type == LongText || c.Type == Choice:
			cells = append(cells, text)
		default:
			cells = append(cells, uncapitalise(c.Label)+" "+text)
		}
	}
	return strings.Join(cells, " · ")
}

// Input writes the value as it would be typed, so that [Value.Set] reads it back.
// Times lose their seconds, and Rows have no such form.
func (v Value) Input() string {
	if v.NotSupplied() {
		return ""
	}
	switch v.Type {
	case Instant:
		// When the clocks go back, an hour's times each happen twice.
		if t := v.Time().t; !t.IsZero() && (day.Clock(t) == day.Clock(t.Add(time.Hour)) ||
			day.Clock(t) == day.Clock(t.Add(-time.Hour))) {
			return t.In(day.London).Truncate(time.Minute).Format(time.RFC3339)
		}
		return v.Show(nil)
	case Number:
		if n, known := v.Int(); known {
			return strconv.FormatInt(n, 10)
		}
	case Money, Percent:
		return strings.TrimSuffix(v.Show(nil), " "+v.Currency())
	case Flag:
		if v.v.Bool() {
			return "Yes"
		}
		return "No"
	case Reference, References:
		return strings.Join(uuid.UUIDs(v.IDs()).Strings(), "\n")
	case Digest:
		if !v.IsBlank() {
			return fmt.Sprint(v.v.Interface())
		}
	case Lines:
		return strings.Join(v.v.Interface().([]string), "\n")
	case Text, LongText, Choice, Date:
		return v.v.String()
	}
	return ""
}

// Set reads the value from what a person typed or a spreadsheet saved. Its error
// is a refusal that names the field.
func (v Value) Set(text string) error {
	if !utf8.ValidString(text) {
		return refusal.Problems(v.problem("is not valid Unicode"))
	}
	text = cell.Clean(text)
	free := (v.Type == Text || v.Type == LongText) && v.codeWidth < 0 || v.Type == Choice && v.choice(text) != ""
	if text == "" || !free && cell.Blank(text) {
		v.Clear()
		return nil
	}
	if err := v.parse(text); err != nil {
		return refusal.Problems(refusal.Problem{Field: v.Name,
			Message: fmt.Sprintf("%s: %v.", v.Label, strings.TrimSuffix(err.Error(), "."))})
	}
	return nil
}

func (v Value) parse(text string) (err error) {
	switch v.Type {
	case Text, LongText:
		if v.codeWidth >= 0 {
			text, err = cell.Code(text, v.codeWidth)
		}
		return assign(v, text, err)
	case Choice:
		if v.choice(text) == "" {
			return fmt.Errorf("%.60q is not one of %s", text, v.choiceList())
		}
		return assign(v, v.choice(text), nil)
	case Date:
		t, err := cell.Date(text)
		return assign(v, day.New(t.Date()), err)
	case Instant:
		t, err := cell.Time(text, day.London)
		return assign(v, At(t), err)
	case Number, Money, Percent:
		n, err := map[Type]func(string) (int64, error){Number: cell.Int, Money: cell.Pence,
			Percent: cell.Hundredths}[v.Type](text)
		switch {
		case v.v.Kind() == reflect.Pointer && v.Type == Money:
			return assign(v, new(Pence(n)), err)
		case v.v.Kind() == reflect.Pointer:
			return assign(v, &n, err)
		}
		return assign(v, n, err)
	case Flag:
		flag, err := cell.Bool(text)
		return assign(v, flag, err)
	case Lines:
		if len(v.Choices) > 0 {
			return v.parseChoices(text)
		}
		return assign(v, lines(text), nil)
	case Reference, References:
		return v.parseIDs(lines(text))
	}
	return errors.New("this cannot be typed in")
}

func (v Value) parseChoices(text string) error {
	var chosen []string
	for _, word := range lines(strings.NewReplacer(",", "\n", ";", "\n").Replace(text)) {
		choice := v.choice(word)
		if choice == "" {
			return fmt.Errorf("%.60q is not one of %s", word, v.choiceList())
		}
		chosen = append(chosen, choice)
	}
	return assign(v, chosen, nil)
}

func (v Value) parseIDs(texts []string) error {
	ids := make([]uuid.UUID, len(texts))
	for i, text := range texts {
		var err error
		if ids[i], err = uuid.Parse(text); err != nil {
			return fmt.Errorf("%.60q is not the id of a record", text)
		}
	}
	if v.Type == Reference {
		return assign(v, ids[0], nil)
	}
	return assign(v, ids, nil)
}

func assign[T any](v Value, parsed T, err error) error {
	if err == nil {
		v.v.Set(reflect.ValueOf(parsed).Convert(v.v.Type()))
	}
	return err
}

func lines(text string) []string {
	var list []string
	for line := range strings.Lines(text) {
		line = cell.Clean(line)
		if line != "" {
			list = append(list, line)
		}
	}
	return list
}
