package checks

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// placeholders are what people type to get past a box, as [cell.Fold] leaves them.
var placeholders = strings.Fields("na notapplicable none nil null nothing blank no yes ok okay fine done " +
	"tba tbc tbd todo tofollow pending seeabove asabove ditto same nochange nocomment")

// placeholder stands for any of them in an abridged review.
const placeholder = "n/a"

// abridgeSection returns what stands for the text of an annual review's section: nothing if it has
// no letter or digit, [placeholder] if it is one or only repeats one character, and otherwise its digest.
func abridgeSection(text string) string {
	switch folded := cell.Fold(text); {
	case folded == "":
		return ""
	case slices.Contains(placeholders, folded), strings.Trim(folded, string([]rune(folded)[0])) == "":
		return placeholder
	}
	return digestOf(text)
}

// fillerSections returns the labels of those that hold a placeholder, or the same words as most of the review.
func fillerSections(r *record.AnnualReview) (labels []string) {
	sections, uses := r.Sections(), map[string]int{}
	for _, section := range sections {
		uses[section.Input()]++
	}
	for _, section := range sections {
		if text := section.Input(); text == placeholder || text != "" && uses[text] > len(sections)/2 {
			labels = append(labels, "“"+section.Label+"”")
		}
	}
	return labels
}
