package index

import (
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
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

// maxTerm is how many bytes of a word are stored.
const maxTerm = 64

// storedTerm returns a word as the vocabulary has it.
func storedTerm(word string) string {
	term := cell.Fold(word)
	return term[:min(len(term), maxTerm)]
}

// indexedPart returns as much of a folded word as is sure to have been stored.
func indexedPart(word string) string {
	letters := []rune(word)
	return string(letters[:min(len(letters), maxTerm/utf8.UTFMax)])
}

// Lookup returns the looser query that every [Candidate] for q matches: each word alone, as a prefix.
func Lookup(q words.Query) (loose words.Query) {
	for _, phrase := range q {
		for _, word := range phrase.Words {
			loose = append(loose, words.Phrase{Words: []string{indexedPart(word)}, Prefix: true})
		}
	}
	return loose
}
