package papers

import (
	"bytes"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/record"
)

// Title names the paper in a line.
func (i Item) Title() string {
	title := ""
	switch content := i.paper.(type) {
	case Engagement:
		title = content.Title
	case Question:
		title = content.Text
	case Request:
		title = content.What
	case Disposition:
		title = content.Message
	case Saved:
		title = content.Name
	case Mark:
		title = content.Text
	case Finding:
		title = content.Title
	case Addendum:
		title = content.Text
	case listedExport:
		title = content.What
	case interface{ title() string }:
		title = content.title()
	}
	return shorten(oneLine(title), MaxLine)
}

// IsWork reports whether the paper is one that a conclusion would rest on.
func (i Item) IsWork() bool {
	switch content := i.paper.(type) {
	case Engagement, Question, Disposition, Seal, Addendum, signOff, listedExport, part:
		return false
	case Mark:
		return content.Type == Note && !i.Deleted
	}
	return !i.Deleted
}

// A Field is one member of a paper, in words.
type Field struct{ Label, Text string }

// Differences returns what one version says that some other does not. With no others, that is all of it.
func (i Item) Differences(others ...Item) (fields []Field) {
	if i.Deleted {
		return []Field{{"Deleted", i.Title()}}
	}
	for _, field := range i.fields() {
		lacks := func(other Item) bool { return other.Deleted || !slices.Contains(other.fields(), field) }
		if len(others) == 0 || slices.ContainsFunc(others, lacks) {
			fields = append(fields, field)
		}
	}
	return fields
}

// maxListed bounds the characters shown of a member that is a list.
const maxListed = 400

func (i Item) fields() (fields []Field) {
	members := jsontext.NewDecoder(bytes.NewBuffer(i.row.text))
	_, err := members.ReadToken()
	for err == nil && members.PeekKind() == '"' {
		var value jsontext.Value
		token, _ := members.ReadToken() // The paper has been decoded, so it is sound.
		name := token.String()
		value, err = members.ReadValue()
		text, notText := jsontext.AppendUnquote(nil, value)
		if notText != nil {
			text = []byte(shorten(string(value), maxListed))
		}
		if name != "id" && name != "at" {
			fields = append(fields, Field{record.Label(name), string(text)})
		}
	}
	return fields
}
