package words

import (
	"slices"
	"strings"
)

// An excerpt is up to excerptWords long. It begins leadWords before a match, to
// place it, or earlier if the text would otherwise end within leastWords.
const excerptWords, leadWords, leastWords = 14, 3, 9

// A Piece is part of an excerpt.
type Piece struct {
	Text    string
	Matched bool
}

// Excerpt returns, on one line, the stretch of the text that has the most of the query's
// phrases, or its beginning if it has none. An ellipsis stands for what is left out.
func (q Query) Excerpt(text string) (pieces []Piece) {
	text = strings.Join(strings.Fields(text), " ")
	matches := q.Matches(text)
	start, end := q.bestStretch(text, matches)
	add := func(text string, matched bool) {
		if text != "" {
			pieces = append(pieces, Piece{text, matched})
		}
	}
	if start > 0 {
		add("…", false)
	}
	for _, m := range matches {
		if from, to := max(m.Start, start), min(m.End, end); from < to {
			add(text[start:from], false)
			add(text[from:to], true)
			start = to
		}
	}
	add(text[start:end], false)
	if end < len(text) {
		add("…", false)
	}
	return pieces
}

func (q Query) bestStretch(text string, matches []Match) (start, end int) {
	all := slices.Collect(split(text))
	stretchFrom := func(first int) (start, end int) {
		start, end = 0, len(text)
		if first > 0 {
			start = all[first].start
		}
		if first+excerptWords < len(all) {
			end = all[first+excerptWords-1].end
		}
		return start, end
	}
	start, end = stretchFrom(0)
	most := 0
	for i, m := range matches {
		at, _ := slices.BinarySearchFunc(all, m.Start, func(w word, start int) int { return w.start - start })
		from, to := stretchFrom(max(0, min(at-leadWords, len(all)-leastWords)))
		found := map[int]bool{}
		for _, later := range matches[i:] {
			if later.Start >= to {
				break
			}
			found[later.Phrase] = true
		}
		if len(found) > most {
			start, end, most = from, to, len(found)
		}
		if most == len(q) {
			break
		}
	}
	return start, end
}
