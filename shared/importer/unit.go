package importer

import (
	"cmp"
	"regexp"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// A unit is what a heading says that its figures are counted in. The zero value says nothing.
type unit struct {
	currency string // as [cell.Currency] gives it
	size     int64  // 1000 for "£000"
	pence    bool
}

var (
	// unitWord is a word, a sign or a run of noughts.
	unitWord = regexp.MustCompile(`\pL*\p{Sc}|\pL+|\d[\d,]*s?|%`)
	sizes    = map[string]int64{
		"000": 1e3, "000s": 1e3, "k": 1e3, "thousand": 1e3, "thousands": 1e3,
		"m": 1e6, "mn": 1e6, "mm": 1e6, "million": 1e6, "millions": 1e6, "000,000": 1e6, "bn": 1e9,
	}
	titleUnit = regexp.MustCompile(`(?i)\b(?:figures|amounts|values)\b.{0,30}?\bin (.+)|(\(.*\))\s*$|^(\p{Sc}.*)`)
)

// cutUnit splits a unit from the end of a heading: "New business (£000)", "Amount in EUR".
func cutUnit(heading string) (name string, u unit) {
	name = heading
	words := unitWord.FindAllStringIndex(heading, -1)
	for i := len(words) - 1; i >= 0 && u.take(heading[words[i][0]:words[i][1]]); i-- {
		name = heading[:words[i][0]]
	}
	if u == (unit{}) {
		name = heading
	}
	// A unit may be anywhere in a heading that the user maps, and in the API's newBusinessPence.
	for _, word := range unitWord.FindAllString(name, -1) {
		if word == "000" || word == "000s" || word == strings.ToUpper(word) && cell.Currency(word) != "" {
			u.take(word)
		}
	}
	u.pence = u.pence || strings.HasSuffix(name, "Pence")
	return name, u
}

// take adds a word to the unit, and reports whether it is part of one.
func (u *unit) take(word string) bool {
	lower := strings.ToLower(word)
	code := cell.Currency(word)
	switch {
	case sizes[lower] != 0:
		u.size = sizes[lower]
	case lower == "pence" || lower == "p":
		u.pence = true
	case code != "" && (word == code || !strings.EqualFold(word, code) || lower == "gbp" || lower == "eur" ||
		lower == "usd"):
		u.currency = code // Of the other codes, "all" and "top" are words too.
	default:
		return lower == "in" || lower == "of"
	}
	return true
}

// unitOfTitles finds a line above the table such as "All figures in £000".
func unitOfTitles(titles []string) unit {
	for _, title := range titles {
		if m := titleUnit.FindStringSubmatch(title); m != nil {
			if rest, u := cutUnit(cmp.Or(m[1], m[2], m[3])); cell.Fold(rest) == "" && u != (unit{}) {
				return u
			}
		}
	}
	return unit{}
}

// unitOf returns what a column's figures are counted in.
func (f *File) unitOf(c Column) unit {
	_, u := cutUnit(c.Heading)
	if isAmount(c.Field) && u.size == 0 && !u.pence {
		u.size, u.pence = f.titled.size, f.titled.pence
	}
	if isAmount(c.Field) {
		u.currency = cmp.Or(u.currency, f.titled.currency)
	}
	u.size = max(u.size, 1)
	return u
}
