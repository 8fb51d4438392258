package cell_test

import (
	"strconv"
	"strings"
	"testing"

	"example.com/counterfoil/shared/cell"
)

// reads checks that every spelling gives the value under which it is listed.
func reads[T comparable](t *testing.T, read func(string) (T, error), spellings map[T][]string) {
	t.Helper()
	for want, texts := range spellings {
		for _, text := range texts {
			if got, err := read(text); err != nil || got != want {
				t.Errorf("%q gave %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

// refuses checks that every error quotes the value, names the cause under which
// the value is listed, and says what to write.
func refuses[T any](t *testing.T, read func(string) (T, error), causes map[string][]string) {
	t.Helper()
	for cause, texts := range causes {
		for _, text := range texts {
			got, err := read(text)
			if err == nil {
				t.Errorf("%q gave %v; want an error", text, got)
				continue
			}
			for _, want := range []string{strconv.Quote(text), cause, "; write "} {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("%q: error %q lacks %q", text, err, want)
				}
			}
		}
	}
}

func infallible[T any](f func(string) T) func(string) (T, error) {
	return func(s string) (T, error) { return f(s), nil }
}

func TestFoldIgnoresCaseAccentsAndPunctuation(t *testing.T) {
	reads(t, infallible(cell.Fold), map[string][]string{
		"appointedon": {"Appointed on", "APPOINTED_ON", " appointed-on: *", "\ufeffAppointed\non"},
		"cafe2":       {"Café 2", "Cafe\u0301 ２"},
	})
}

func TestCleanTrimsTheEndsAndKeepsTheMiddle(t *testing.T) {
	reads(t, infallible(cell.Clean), map[string][]string{
		"a  b": {"\u00a0\u200b a  b\t\u2060\ufeff\r\n"},
		"a\nb": {"a\r\nb", "a\rb"},
		"Café": {"Cafe\u0301"},
	})
}

func TestBlankKnowsPlaceholdersFromValues(t *testing.T) {
	reads(t, infallible(cell.Blank), map[bool][]string{
		true:  {"", "\u00a0", "-", "—", "--", "N/A", "n.a.", "NULL", "None", "(blank)"},
		false: {"0", "no", "-1", "#N/A", "?", "tbc"},
	})
}

func TestBoolReadsYesAndNoOnly(t *testing.T) {
	reads(t, cell.Bool, map[bool][]string{true: {"Yes", " y ", "TRUE", "1", "✔\ufe0f"}, false: {"No", "FALSE", "0.0"}})
	refuses(t, cell.Bool, map[string][]string{"neither": {"x", "2", "maybe", ""}})
}

func TestCodeUndoesWhatExcelDidToAnIdentifier(t *testing.T) {
	code := func(s string) (string, error) { return cell.Code(s, 8) }
	reads(t, code, map[string][]string{
		"01234567":  {"1234567", "1234567.0", "1,234,567.00", "'01234567", `="01234567"`, "0123 4567", "1.234567E+06"},
		"SC654321":  {"sc 654321"},
		"123456789": {"123456789"},
		"1E5":       {"1e5"},
	})
	reads(t, func(s string) (string, error) { return cell.Code(s, 0) }, map[string][]string{"990101": {"990101.0"}})
	refuses(t, code, map[string][]string{
		"lost digits": {"1.23E+06", "1E+06"}, "whole": {"1.234E+01"}, "empty": {""}, "control": {"12\x1b3"},
		"ambiguous": {"990.101", "990.000", "9.901.034"},
	})
}

func TestLongValueIsRefusedAndQuotedInPart(t *testing.T) {
	_, err := cell.Int(strings.Repeat("1", 10_000))
	if err == nil || !strings.Contains(err.Error(), "too long") || len(err.Error()) > 200 {
		t.Errorf("got %v", err)
	}
}
