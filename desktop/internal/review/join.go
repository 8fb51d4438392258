package review

import (
	"strings"
	"unicode"
)

// JoinEdits returns a text that has the words of two people's edits of base, for one of them to tidy.
// What only adds to the end goes after the other's text. Any other two edits are both kept whole.
func JoinEdits(base, mine, theirs string) string {
	base = strings.TrimSpace(base)
	if added, only := addedTo(base, mine); only {
		return strings.TrimSpace(strings.TrimSpace(theirs) + "\n" + added)
	}
	if added, only := addedTo(base, theirs); only {
		return strings.TrimSpace(strings.TrimSpace(mine) + "\n" + added)
	}
	return strings.TrimSpace(strings.TrimSpace(theirs) + "\n\n" + strings.TrimSpace(mine))
}

// addedTo returns the words that follow base in edited, and reports whether they are all that changed.
func addedTo(base, edited string) (added string, only bool) {
	rest, only := strings.CutPrefix(strings.TrimSpace(edited), base)
	added = strings.TrimLeftFunc(rest, unicode.IsSpace)
	// With no space before it, the rest is the end of a word.
	return added, only && (base == "" || added != rest)
}
