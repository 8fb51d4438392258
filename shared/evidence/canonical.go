package evidence

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// MaxInteger bounds every number in a part, so that any JSON reader holds it exactly.
const MaxInteger = 1 << 53

// canonical returns the RFC 8785 form of a JSON text.
func canonical(text []byte) ([]byte, error) {
	value := jsontext.Value(bytes.Clone(text))
	if err := value.Canonicalize(); err != nil {
		return nil, fmt.Errorf("canonicalise JSON: %w", err)
	}
	return value, nil
}

// marshalPart encodes a body or a client part, refusing what a verifier would.
func marshalPart[P Body | Client](part P) ([]byte, error) {
	text, err := json.Marshal(part)
	if err != nil {
		return nil, err
	}
	// Before canonicalising, which would round a large integer in silence.
	if err := scanPart(text, nil); err != nil {
		return nil, err
	}
	if text, err = canonical(text); err != nil {
		return nil, err
	}
	if len(text) > MaxLine {
		return nil, ErrLineTooLong
	}
	return text, nil
}

// A scanner walks the tokens of one part. The decoder refuses duplicate members
// and invalid UTF-8; the scanner adds the rule on numbers.
type scanner struct {
	*jsontext.Decoder
	input bytes.Buffer
}

var scanners = sync.Pool{New: func() any {
	s := new(scanner)
	s.Decoder = jsontext.NewDecoder(&s.input)
	return s
}}

// scanPart checks that text is one JSON object that the format allows. It hands
// each member to visit, if there is one, which must consume the value.
func scanPart(text []byte, visit func(s *scanner, name []byte) error) error {
	s := scanners.Get().(*scanner)
	defer scanners.Put(s)
	s.input = *bytes.NewBuffer(text)
	s.Reset(&s.input)

	if err := s.object(visit); err != nil {
		return err
	}
	if _, err := s.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("there is more after the closing brace")
	}
	return nil
}

func (s *scanner) object(visit func(s *scanner, name []byte) error) error {
	if open, err := s.ReadToken(); err != nil {
		return err
	} else if open.Kind() != '{' {
		return errors.New("a JSON object was expected")
	}
	for s.PeekKind() != '}' {
		quoted, err := s.ReadValue()
		if err != nil {
			return err
		}
		if visit == nil {
			err = s.skip()
		} else {
			err = visit(s, unquote(quoted))
		}
		if err != nil {
			return err
		}
	}
	_, err := s.ReadToken()
	return err
}

func (s *scanner) skip() error {
	_, err := s.value()
	return err
}

// value consumes the next value, and returns it if it is not an object or array.
func (s *scanner) value() (jsontext.Value, error) {
	switch s.PeekKind() {
	case '{':
		return nil, s.object(nil)
	case '[':
		return nil, s.array(s.skip)
	}
	value, err := s.ReadValue()
	if err == nil && value.Kind() == '0' {
		_, err = parseInteger(value)
	}
	return value, err
}

func (s *scanner) array(element func() error) error {
	if _, err := s.ReadToken(); err != nil {
		return err
	}
	for s.PeekKind() != ']' {
		if err := element(); err != nil {
			return err
		}
	}
	_, err := s.ReadToken()
	return err
}

func parseInteger(number []byte) (int64, error) {
	n, err := strconv.ParseInt(string(number), 10, 64)
	if err != nil || n > MaxInteger || n < -MaxInteger {
		return 0, fmt.Errorf("%.30q is not a whole number within ±2^53", number)
	}
	return n, nil
}

// unquote returns the content of a valid JSON string, and nil for any other value.
func unquote(value jsontext.Value) []byte {
	if value.Kind() != '"' {
		return nil
	}
	if bytes.IndexByte(value, '\\') < 0 {
		return value[1 : len(value)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, value)
	return text
}
