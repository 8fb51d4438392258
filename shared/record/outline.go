package record

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
)

// A record's outline is the few fields that its title, its row in a list, its
// deadlines and the firm's totals are worked out from. A replica keeps the outline
// of every version to hand, so that it can sort and count without reading records.

func outlineFields(k *Kind) (fields []*Field) {
	for _, name := range slices.Concat(names("arId aboutAr status"), k.Columns, k.Outline) {
		if f := k.Field(name); f != nil && !slices.Contains(fields, f) {
			fields = append(fields, f)
		}
	}
	return fields
}

// OutlineFields returns the fields of the kind's outline. Each is a top-level member.
func (k *Kind) OutlineFields() []*Field { return k.outline }

// ReadOutline clears r, and sets its outline from the JSON value of each of
// [Kind.OutlineFields]. A value that is empty or cannot be read leaves its field zero.
func (k *Kind) ReadOutline(r Record, value func(field int) string) {
	holder := reflect.ValueOf(r).Elem()
	holder.SetZero()
	for i, f := range k.outline {
		if text := value(i); text != "" && !f.setPlain(holder.FieldByIndex(f.index), text) {
			target := holder.FieldByIndex(f.index)
			if json.Unmarshal([]byte(text), target.Addr().Interface()) != nil {
				target.SetZero()
			}
		}
	}
}

// setPlain sets the commonest values without a JSON decoder, and declines the rest.
func (f *Field) setPlain(target reflect.Value, text string) (ok bool) {
	if text[0] != '"' {
		n, err := strconv.ParseInt(text, 10, 64)
		if ok = err == nil && (f.Type == Number || f.Type == Money || f.Type == Percent); !ok {
			return false
		}
		if target.Kind() == reflect.Pointer {
			target.Set(reflect.New(target.Type().Elem()))
		}
		reflect.Indirect(target).SetInt(n)
		return true
	}
	text = strings.TrimSuffix(text[1:], `"`)
	if strings.Contains(text, `\`) {
		return false
	}
	switch f.Type {
	case Text, LongText, Choice, Date:
		target.SetString(text)
		return true
	case Instant:
		return target.Addr().Interface().(*Time).parse(text) == nil
	case Reference:
		id, err := uuid.Parse(text)
		*target.Addr().Interface().(*uuid.UUID) = id
		return err == nil
	}
	return false
}
