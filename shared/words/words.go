// Package words finds what a person typed in a text, whatever its case and accents.
// The replica's index and the lists that show its results use it, so they agree on what matches.
package words

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
)

// respell replaces the letters that Unicode does not split into a plain letter and an accent.
var respell = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "œ", "oe", "þ", "th", "ð", "d", "đ", "d", "ɖ", "d", "ɗ", "d", "ħ", "h", "ı", "i", "ɨ", "i",
	"ł", "l", "ø", "o", "ŧ", "t", "ŋ", "n", "ɲ", "n", "ĸ", "k", "ƙ", "k", "ɓ", "b", "ƒ", "f", "ǥ", "g", "ʉ", "u",
	"ƴ", "y", "ə", "e", "ǝ", "e", "ɛ", "e", "ɔ", "o", "ς", "σ",
)

// Fold reduces a text to lower-case letters and digits, spelt as on a keyboard with
// no accents: "Łukasz Weiß" becomes "lukaszweiss".
func Fold(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !isASCIIAlphanumeric(r) }) {
		return respell.Replace(cell.Fold(text))
	}
	return strings.ToLower(text)
}

func isASCIIAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

// IsSeparator reports whether r comes between words.
func IsSeparator(r rune) bool {
	if r < utf8.RuneSelf {
		return !isASCIIAlphanumeric(r)
	}
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
}

// A word is text[start:end], folded.
type word struct {
	folded     string
	start, end int
}

func split(text string) iter.Seq[word] {
	return func(yield func(word) bool) {
		end := 0
		for written := range strings.FieldsFuncSeq(text, IsSeparator) {
			start := end + strings.Index(text[end:], written)
			end = start + len(written)
			if folded := Fold(written); folded != "" && !yield(word{folded, start, end}) {
				return
			}
		}
	}
}
