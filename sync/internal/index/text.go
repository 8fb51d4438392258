package index

import (
	"iter"
	"strings"
	"unicode"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// searched is false for a risk score, whose explanation is boilerplate that would match most searches.
func searched(e *evidence.Event) bool {
	return e.AboutRecord() && e.SubjectType != record.RiskScores.Name
}

// Texts returns the strings in an entry that it is found by: all but ids, hashes and times.
func Texts(c *evidence.Checked) (texts []string) {
	if searched(&c.Parsed) {
		walk(c.Body, func(quoted []byte) {
			if !isMachineText(quoted) {
				texts = append(texts, string(unquote(quoted)))
			}
		}, func(_, _ []byte) {})
	}
	return texts
}

func isMachineText(quoted []byte) bool {
	if len(quoted) < len(`"`+evidence.TimeLayout+`"`) {
		return len(quoted) == len(`""`)
	}
	for _, b := range quoted {
		if !inMachineText[b] {
			return false
		}
	}
	return true
}

var inMachineText = func() (set [256]bool) {
	for _, b := range `"0123456789abcdef-:.TZ` {
		set[b] = true
	}
	return set
}()

// Terms yields the words of a text, without case or accents.
func Terms(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for word := range strings.FieldsFuncSeq(text, endsWord) {
			if term := fold(word); term != "" && !yield(term) {
				return
			}
		}
	}
}

func endsWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) }

// maxTerm is how many bytes of a word count.
const maxTerm = 64

func fold(word string) string {
	term := cell.Fold(word)
	return term[:min(len(term), maxTerm)]
}
