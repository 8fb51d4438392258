package words_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/words"
)

// folded is the plainest way to split a text into words.
func folded(text string) (all []string) {
	for _, written := range strings.FieldsFunc(text, words.IsSeparator) {
		if word := words.Fold(written); word != "" {
			all = append(all, word)
		}
	}
	return all
}

func addSearches(f *testing.F) {
	f.Add(`LUK "late fee" “paid`, "Łukasz paid the late-fee,\nlater.")
	f.Add(`"" weiss "a a"`, "Weiß a a a \xff \u0301 one two three four five six seven eight nine ten eleven twelve Weiß")
}

func FuzzASearchAgreesWithAPlainOne(f *testing.F) {
	addSearches(f)
	f.Fuzz(func(t *testing.T, typed, text string) {
		q := words.Parse(typed)
		var asked []string
		found, within := 0, " "+strings.Join(folded(text), " ")+" "
		for _, phrase := range q {
			asked = append(asked, phrase.Words...)
			wanted := " " + strings.Join(phrase.Words, " ")
			if !phrase.Prefix {
				wanted += " "
			}
			if strings.Contains(within, wanted) {
				found++
			}
		}
		if !reflect.DeepEqual(asked, folded(typed)) {
			t.Fatalf("%q is read as %+v", typed, q)
		}
		if got := q.Count(text); got != found {
			t.Fatalf("%+v has %d phrases in %q, want %d", q, got, text, found)
		}
		for _, m := range q.Matches(text) {
			if q[m.Phrase:m.Phrase+1].Count(text[m.Start:m.End]) != 1 {
				t.Fatalf("%q is no match for %+v", text[m.Start:m.End], q[m.Phrase])
			}
		}
	})
}

func FuzzAnExcerptIsOfTheTextAndMarksAMatch(f *testing.F) {
	addSearches(f)
	f.Fuzz(func(t *testing.T, typed, text string) {
		q := words.Parse(typed)
		pieces := q.Excerpt(text)
		var shown string
		for _, piece := range pieces {
			shown += piece.Text
		}
		marked := slices.ContainsFunc(pieces, func(p words.Piece) bool { return p.Matched })
		if !strings.Contains(strings.Join(strings.Fields(text), " "), strings.Trim(shown, "…")) || marked != (q.Count(text) > 0) {
			t.Fatalf("%q in %q gives %+v", typed, text, pieces)
		}
	})
}
