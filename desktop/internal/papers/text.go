package papers

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// The limits of what a reviewer writes.
const (
	MaxLine  = 200    // characters in a title, a name or a tag
	MaxScope = 10_000 // characters in the scope
	MaxText  = 20_000 // characters in a note, a detail or a recommendation
	MaxPins  = 1000   // entries that one finding cites
	maxPath  = 4096   // characters in the path of an export, or in what it holds
)

func checkText(what, text string, limit int) error {
	switch n := utf8.RuneCountInString(text); {
	case !utf8.ValidString(text) || strings.ContainsRune(text, 0):
		return fmt.Errorf("%s is not valid text", what)
	case n > limit:
		return fmt.Errorf("%s has %s characters, and the limit is %s", what, evidence.Number(int64(n)),
			evidence.Number(int64(limit)))
	}
	return nil
}

func checkLine(what, text string) error {
	if strings.ContainsAny(text, "\r\n") {
		return fmt.Errorf("%s must be one line", what)
	}
	return checkText(what, text, MaxLine)
}

func checkGiven(what, text string) error {
	if strings.TrimSpace(text) == "" {
		return fmt.Errorf("%s is empty", what)
	}
	return nil
}

// checkDates passes a date that is empty.
func checkDates(what string, dates ...day.Date) error {
	for _, date := range dates {
		if err := date.Check(); date != "" && err != nil {
			return fmt.Errorf("%s: %w", what, err)
		}
	}
	return nil
}

func checkChoice[T ~string](what string, given T, choices []T) error {
	if slices.Contains(choices, given) {
		return nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return fmt.Errorf("%s is one of %s, not %.40q", what, strings.Join(names, ", "), given)
}

// shorten fits text that the reviewer did not write, and so cannot be asked to mend.
func shorten(text string, limit int) string {
	letters := []rune(strings.ReplaceAll(text, "\x00", "\uFFFD"))
	if len(letters) > limit {
		return string(letters[:limit-1]) + "…"
	}
	return string(letters)
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
