package words_test

import (
	"slices"
	"testing"

	"example.com/counterfoil/shared/words"
)

func TestFoldSpellsAsAKeyboardWithNoAccents(t *testing.T) {
	for written, want := range map[string]string{
		"Łukasz": "lukasz", "Søren": "soren", "Ǿ": "o", "Đorđević": "dordevic", "Weiß": "weiss", "STRAẞE": "strasse",
		"Ærø": "aero", "Cœur": "coeur", "Işık": "isik", "İpek": "ipek", "Þórður": "thordur", "Ħamrun": "hamrun",
		"Əliyev": "eliyev", "ΟΔΟΣ": "οδοσ", "οδός": "οδοσ", "Zoe\u0308": "zoe", "FCA-25": "fca25", "Plain9": "plain9",
	} {
		if got := words.Fold(written); got != want {
			t.Errorf("%s folds to %q, want %q", written, got, want)
		}
	}
}

func TestWordsArePrefixesAndQuotedPhrasesAreWhole(t *testing.T) {
	const text = "Łukasz paid the late-fee, later."
	for typed, want := range map[string][]string{
		`LUK late`:    {"Łukasz", "late", "later"},
		`"late"`:      {"late"},
		`"late fee"`:  {"late-fee"},
		`“late fee”`:  {"late-fee"},
		`"fee late"`:  nil,
		`"fee late`:   {"late", "fee", "later"},
		`"paid late"`: nil,
		`"" * (`:      nil,
	} {
		var got []string
		for _, m := range words.Parse(typed).Matches(text) {
			got = append(got, text[m.Start:m.End])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s matches %q, want %q", typed, got, want)
		}
	}
}

func TestAPhraseDoesNotRunFromOneTextIntoTheNext(t *testing.T) {
	if n := words.Parse(`"late fee" fee late`).Count("paid late", "fee due"); n != 2 {
		t.Errorf("%d of the three were found, want the two words", n)
	}
}

func TestAnExcerptMarksTheStretchWithTheMostOfTheQuery(t *testing.T) {
	const text = "A fee. 1 2 3 4 5 6 7 8 9 10 11 12 13 14 the\nlate fee was 1 2 3 4 5 6 7 8 9 10."
	for typed, want := range map[string]string{
		`fee late`:       "…13 14 the [late] [fee] was 1 2 3 4 5 6 7 8…",
		`"late fee" fee`: "…13 14 the [late fee] was 1 2 3 4 5 6 7 8…",
		`absent`:         "A fee. 1 2 3 4 5 6 7 8 9 10 11 12…",
	} {
		got := ""
		for _, piece := range words.Parse(typed).Excerpt(text) {
			if piece.Matched {
				piece.Text = "[" + piece.Text + "]"
			}
			got += piece.Text
		}
		if got != want {
			t.Errorf("%s gives %q, want %q", typed, got, want)
		}
	}
}
