package plain

import (
	"bytes"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// An input is what is left to read of some valid JSON.
type input struct{ rest []byte }

func (in *input) take(literal string) bool {
	found := len(in.rest) >= len(literal) && string(in.rest[:len(literal)]) == literal
	if found {
		in.rest = in.rest[len(literal):]
	}
	return found
}

func (in *input) cut(length int) (taken []byte) {
	taken, in.rest = in.rest[:length], in.rest[length:]
	return taken
}

// quoted takes a string, with its quotes, or returns nil.
func (in *input) quoted() []byte {
	if len(in.rest) == 0 || in.rest[0] != '"' {
		return nil
	}
	for end := 1; ; end++ {
		length := bytes.IndexByte(in.rest[end:], '"')
		if length < 0 {
			return nil
		}
		end += length
		// A quote ends the string unless an odd number of backslashes lead up to it.
		escaped := false
		for i := end - 1; in.rest[i] == '\\'; i-- {
			escaped = !escaped
		}
		if !escaped {
			return in.cut(end + 1)
		}
	}
}

// text takes a string, and returns what it says.
func (in *input) text() (_ []byte, ok bool) {
	quoted := in.quoted()
	if quoted != nil && bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1], true
	}
	text, err := jsontext.AppendUnquote(nil, quoted)
	return text, err == nil
}

// integer takes the digits of a number. If it has a fraction or an exponent, whatever is read next declines that.
func (in *input) integer() (n int64, ok bool) {
	length := 0
	for length < len(in.rest) && (in.rest[length] == '-' || in.rest[length] >= '0' && in.rest[length] <= '9') {
		length++
	}
	n, err := strconv.ParseInt(string(in.cut(length)), 10, 64)
	return n, err == nil
}

// objectOrNull takes one of those as it is written, or returns nil.
func (in *input) objectOrNull() []byte {
	whole := in.rest
	if !in.take("null") && !in.skipObject() {
		return nil
	}
	return whole[:len(whole)-len(in.rest)]
}

func (in *input) skipObject() bool {
	if !in.take("{") {
		return false
	}
	for depth := 1; depth > 0; {
		switch {
		case in.quoted() != nil:
		case in.take("{"):
			depth++
		case in.take("}"):
			depth--
		case len(in.rest) == 0:
			return false
		default:
			in.cut(1)
		}
	}
	return true
}
