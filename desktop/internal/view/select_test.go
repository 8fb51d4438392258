package view_test

import (
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func TestAFilterTypedLetterByLetterKeepsWhatItWouldIfTypedWhole(t *testing.T) {
	v := viewOf(t, &record.Breach{Heading: "Fee late"}, &record.Breach{Heading: "File lost"},
		&record.Breach{Heading: "Fee not disclosed"}, &record.Breach{Heading: "Late return"})
	titles := func(list view.List) (all []string) {
		for row := range list.Len() {
			all = append(all, list.Outline(row).Title())
		}
		return all
	}
	var typed view.List
	for _, q := range []view.Query{
		{Text: "f"}, {Text: "fe"}, {Text: "fee "}, {Text: "fee la"}, {Text: "fee lax"}, {Text: "fe"}, {Text: "late"},
		{Text: "l"}, {Text: "la", Sort: "title"}, {Text: "lat", Sort: "title"},
		{Text: "late", Sort: "title", Descending: true},
	} {
		q.Kind = record.Breaches.Route
		whole, err := v.Select(q)
		replicatest.Check(t, err)
		typed, err = v.SelectAfter(typed, q)
		replicatest.Check(t, err)
		if got, want := fmt.Sprint(titles(typed), typed.Query), fmt.Sprint(titles(whole), q); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
