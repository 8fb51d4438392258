package importer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/cell"
)

// The limits on JSON. A reply of the Register is four levels deep, and has about
// 25 tokens for each AR.
const (
	maxDepth  = 16
	maxListed = 20_000 // ARs, on all the pages
	maxTokens = 64 * maxListed
)

// aside is a line of comment, or of the fence round text pasted from a chat.
const aside = "[ \t]*(?://|#|```)[^\r\n]*"

// asides can be removed safely, as no line of JSON starts as they do.
var asides = regexp.MustCompile(`(?m)^` + aside)

// jsonStart does not match a title such as "[Draft]" above a table.
var jsonStart = regexp.MustCompile(`^(?:` + aside + `[\r\n]|\s)*(?:(?:\[\s*)*\{\s*["'}/]|\[\s*[\[\]"]|\[[\d\s,.]*\]\s*$)`)

// isJSON looks at ASCII alone, so that it sees through byte-order marks and UTF-16.
func isJSON(data []byte) bool {
	const sniffBytes = 4096
	return jsonStart.Match(bytes.Map(func(r rune) rune {
		if r == 0 || r > '~' {
			return -1
		}
		return r
	}, data[:min(len(data), sniffBytes)]))
}

// checkJSON refuses text that is not one JSON value within the limits.
func checkJSON(text string) error {
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	for range maxTokens {
		_, err := decoder.ReadToken()
		switch depth := decoder.StackDepth(); {
		case err != nil:
			return damaged(text, err)
		case depth > maxDepth:
			return fmt.Errorf("the JSON is more than %d levels deep, so it is not a reply of the FCA Register",
				maxDepth)
		case depth > 0:
		case cell.Clean(text[decoder.InputOffset():]) != "":
			return fmt.Errorf("more follows the JSON that ends on line %d; save each reply in a file of its own",
				lineAt(text, decoder.InputOffset()))
		default:
			return nil
		}
	}
	return errTooManyARs
}

func damaged(text string, err error) error {
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	if !ok || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON is cut short; save the whole reply again")
	}
	return fmt.Errorf("the JSON is damaged on line %d (%w); save the reply again, unedited",
		lineAt(text, syntax.ByteOffset), syntax.Err)
}

func lineAt(text string, offset int64) int { return 1 + strings.Count(text[:offset], "\n") }

// An object is a JSON object whose members are found however their names are
// spelt, since the Register's own spelling varies.
type object map[string]jsontext.Value

// objectOf returns nil for any other value.
func objectOf(value jsontext.Value) object {
	var o object
	if json.Unmarshal(value, &o) != nil {
		return nil
	}
	return o
}

// member returns nil if the object has no such member.
func (o object) member(name string) jsontext.Value {
	if value, ok := o[name]; ok {
		return value
	}
	// In order, so that a reply with two spellings is read the same way each time.
	for _, key := range slices.Sorted(maps.Keys(o)) {
		if cell.Fold(key) == cell.Fold(name) {
			return o[key]
		}
	}
	return nil
}

func isNull(value jsontext.Value) bool { return value == nil || value.Kind() == 'n' }

// textOf gives a value as a cell: a string's text, nothing for null, or else its JSON.
func textOf(value jsontext.Value) string {
	var text string
	if value != nil && json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return cell.Clean(text)
}
