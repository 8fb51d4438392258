package index

import (
	"bytes"

	"github.com/go-json-experiment/json/jsontext"
)

// walk reads a body that the verifier has passed, and so is valid JSON. It hands
// text each string that is a value, still quoted, and hands member each member of
// the body's record. It need not check its input, as a decoder must.
func walk(body []byte, text func(quoted []byte), member func(name, value []byte)) {
	var depth, valueAt int
	var inRecord bool
	// name is that of the record's member whose value began at valueAt.
	var name []byte
	for i := 0; i < len(body); i++ {
		switch b := body[i]; b {
		case '{', '[':
			depth++
		case '}', ']', ',':
			if depth == 2 && name != nil {
				member(name, bytes.TrimSpace(body[valueAt:i]))
				name = nil
			}
			if b != ',' {
				depth--
			}
		case '"':
			quoted := body[i:stringEnd(body, i)]
			i += len(quoted) - 1
			after := body[i+1:]
			for len(after) > 0 && after[0] <= ' ' {
				after = after[1:]
			}
			switch {
			case len(after) == 0 || after[0] != ':':
				text(quoted)
			case depth == 1:
				inRecord = string(unquote(quoted)) == "record"
			case depth == 2 && inRecord:
				name, valueAt = unquote(quoted), len(body)-len(after)+1
			}
		}
	}
}

// stringEnd returns the index after the string that begins at start.
func stringEnd(body []byte, start int) int {
	for end := start + 1; ; end++ {
		length := bytes.IndexByte(body[end:], '"')
		if length < 0 {
			return len(body)
		}
		end += length
		// A quote ends the string unless an odd number of backslashes lead up to it.
		escaped := false
		for i := end - 1; body[i] == '\\'; i-- {
			escaped = !escaped
		}
		if !escaped {
			return end + 1
		}
	}
}

// unquote returns nothing for what is not a string.
func unquote(quoted []byte) []byte {
	if len(quoted) >= 2 && quoted[0] == '"' && bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, quoted)
	return text
}
