package evidence

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// skim is the quick way to judge a part. It says ok only of plain canonical JSON,
// which nearly every part is, and then gives its record's id. Whatever it does not
// vouch for, attachments included, goes to [scanPart], so it refuses nothing
// itself. Members in strictly rising order cannot be duplicates.
func skim(text []byte) (recordID []byte, ok bool) {
	s := skimmer{text: text}
	end := s.object(0, 0, false)
	return s.recordID, end == len(text)
}

type skimmer struct {
	text, recordID []byte
}

// Each method of a skimmer takes the index at which a value begins. It returns the index after the
// value, or declined if the value is not one that skimming can vouch for.
const declined = -1

func (s *skimmer) at(i int) byte {
	if uint(i) < uint(len(s.text)) {
		return s.text[i]
	}
	return 0
}

func (s *skimmer) object(i, depth int, isRecord bool) int {
	if s.at(i) != '{' {
		return declined
	}
	if s.at(i+1) == '}' {
		return i + 2
	}
	for previous := []byte(nil); ; {
		colon, plain := s.quoted(i + 1)
		if !plain || s.at(colon) != ':' {
			return declined
		}
		name := s.text[i+2 : colon-1]
		if previous != nil && bytes.Compare(previous, name) >= 0 || isRecord && string(name) == "attachments" {
			return declined
		}
		previous = name
		if depth == 0 && string(name) == "record" && s.at(colon+1) == '{' {
			i = s.object(colon+1, 1, true)
		} else {
			i = s.value(colon+1, depth+1)
			if isRecord && string(name) == "id" && i != declined {
				s.recordID = s.text[colon+1 : i]
			}
		}
		if s.at(i) == '}' {
			return i + 1
		} else if s.at(i) != ',' {
			return declined
		}
	}
}

func (s *skimmer) value(i, depth int) int {
	switch first := s.at(i); {
	case first == '"':
		end, _ := s.quoted(i)
		return end
	case first == '-' || first >= '0' && first <= '9':
		return s.integer(i)
	case depth > 32:
		return declined
	case first == '{':
		return s.object(i, depth, false)
	case first == '[':
		return s.array(i, depth)
	}
	for _, word := range [...]string{null, "true", "false"} {
		if end := i + len(word); end <= len(s.text) && string(s.text[i:end]) == word {
			return end
		}
	}
	return declined
}

func (s *skimmer) array(i, depth int) int {
	if s.at(i+1) == ']' {
		return i + 2
	}
	for {
		i = s.value(i+1, depth+1)
		if s.at(i) == ']' {
			return i + 1
		} else if s.at(i) != ',' {
			return declined
		}
	}
}

// integer takes up to 15 digits, which cannot pass 2^53.
func (s *skimmer) integer(i int) int {
	if s.at(i) == '-' {
		i++
	}
	end := i
	for s.at(end)-'0' <= 9 {
		end++
	}
	if end == i || end-i > 15 || s.at(i) == '0' && end-i > 1 {
		return declined
	}
	return end
}

// quoted also reports whether the string has no escapes.
func (s *skimmer) quoted(i int) (end int, plain bool) {
	if s.at(i) != '"' {
		return declined, false
	}
	for i, plain = i+1, true; i < len(s.text); {
		i += ordinaryBytes(s.text[i:])
		switch b := s.at(i); {
		case b == '"':
			return i + 1, plain
		case b == '\\' && bytes.IndexByte([]byte(`"\nrt`), s.at(i+1)) >= 0:
			i, plain = i+2, false
		case b >= utf8.RuneSelf:
			_, size := utf8.DecodeRune(s.text[i:])
			i += size
			if size == 1 {
				return declined, false
			}
		default:
			return declined, false
		}
	}
	return declined, false
}

// ordinaryBytes counts, eight at a time, the printable ASCII before the next quote or backslash.
func ordinaryBytes(text []byte) (n int) {
	for ; len(text)-n >= 8; n += 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		// Subtracting borrows from a byte's high bit if it is too small, or zero after the xor.
		found := (word | (word - ones*' ') | ((word ^ ones*'"') - ones) | ((word ^ ones*'\\') - ones)) & highs
		if found != 0 {
			return n + bits.TrailingZeros64(found)/8
		}
	}
	for ; n < len(text) && text[n] >= ' ' && text[n] < utf8.RuneSelf && text[n] != '"' && text[n] != '\\'; n++ {
	}
	return n
}
