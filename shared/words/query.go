package words

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A Query is what a search asks for. Each of its phrases must be found.
type Query []Phrase

// A Phrase is one or more folded words that must come together, in order.
type Phrase struct {
	Words []string
	// Prefix lets the last word match the start of a longer one.
	Prefix bool
}

var straightenQuotes = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`)

// Parse reads a search. What is between double quotes is one phrase of whole words.
// Any other word, and so any after a quote that is not yet closed, is a prefix.
func Parse(typed string) (q Query) {
	parts := strings.Split(straightenQuotes.Replace(typed), `"`)
	for i, part := range parts {
		var folded []string
		for w := range split(part) {
			folded = append(folded, w.folded)
		}
		if quoted := i%2 == 1 && i < len(parts)-1; quoted && folded != nil {
			q = append(q, Phrase{Words: folded})
			continue
		}
		for _, w := range folded {
			q = append(q, Phrase{Words: []string{w}, Prefix: true})
		}
	}
	return q
}

// A Match is text[Start:End], where a query's phrase was found.
type Match struct {
	Start, End int
	// Phrase is its index in the query.
	Phrase int
}

// Matches returns each match in the text, in the order of their starts. They may overlap.
func (q Query) Matches(text string) (matches []Match) {
	if q.plainlyMisses(text) {
		return nil
	}
	all := slices.Collect(split(text))
	for i := range all {
		for p, phrase := range q {
			if phrase.begins(all[i:]) {
				matches = append(matches, Match{all[i].start, all[i+len(phrase.Words)-1].end, p})
			}
		}
	}
	return matches
}

// plainlyMisses reports whether the text is ASCII, and no word of it starts as any phrase does.
// That is so of most texts, and is much quicker to see than to split them.
func (q Query) plainlyMisses(text string) bool {
	inWord := false
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
		afterWord := inWord
		inWord = isASCIIAlphanumeric(rune(text[i]))
		if inWord && !afterWord && slices.ContainsFunc(q, func(p Phrase) bool { return p.mayStart(text[i:]) }) {
			return false
		}
	}
	return true
}

func (p Phrase) mayStart(ascii string) bool {
	return len(p.Words) > 0 && strings.EqualFold(ascii[:min(len(ascii), len(p.Words[0]))], p.Words[0])
}

func (p Phrase) begins(text []word) bool {
	if len(p.Words) == 0 || len(text) < len(p.Words) {
		return false
	}
	for i, want := range p.Words {
		asPrefix := p.Prefix && i == len(p.Words)-1
		if text[i].folded != want && (!asPrefix || !strings.HasPrefix(text[i].folded, want)) {
			return false
		}
	}
	return true
}

// Count returns how many of the query's phrases are in at least one of the texts.
func (q Query) Count(texts ...string) (n int) {
	found := make([]bool, len(q))
	for _, text := range texts {
		for _, m := range q.Matches(text) {
			if !found[m.Phrase] {
				found[m.Phrase] = true
				n++
			}
		}
		if n == len(q) {
			break
		}
	}
	return n
}
