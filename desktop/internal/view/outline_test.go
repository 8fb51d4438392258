package view_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// said is all that a list, a name or the overview says of a record.
func said(v *view.View, columns []view.Column, r record.Record) string {
	what, by := v.Due(r)
	text := fmt.Sprint(v.FullTitle(r), v.StatusCell(r), what, by)
	if ar, ok := r.(*record.AR); ok {
		owed := v.ReturnsOwed(ar)
		text += fmt.Sprint(owed, ar.EverAppointed(), ar.TerminatedOn)
	}
	for _, column := range columns {
		text += fmt.Sprint(column.Cell(r))
	}
	return text
}

func TestOutlinesSayWhatWholeRecordsDo(t *testing.T) {
	demo := demotest.Start(t)
	w := demo.Replica(t, demo.Firms[0], record.Auditor)
	today := day.Of(w.Replica.State().Log.Through)
	for _, asOf := range []day.Date{"", today.AddMonths(-7), today.AddMonths(-20)} {
		v, err := w.View(asOf)
		replicatest.Check(t, err)
		for _, kind := range record.Kinds() {
			list, row := v.Newest(kind, uuid.Nil), 0
			for whole := range list.Records() {
				if got, want := said(v, list.Columns, list.Outline(row).Partial()), said(v, list.Columns, whole); got != want {
					t.Fatalf("as of %q, the outline of a %s says\n%s, and the record\n%s", asOf, kind.Noun(), got, want)
				}
				row++
			}
			if row != list.Len() || row == 0 && asOf == "" && kind != record.Proposals {
				t.Errorf("as of %q, %d of %d %s were read", asOf, row, list.Len(), kind.Nouns())
			}
		}
		if got, want := v.Exposure(), record.Exposures(view.All[*record.LedgerEntry](v, uuid.Nil)); len(got) != len(want) ||
			slices.ContainsFunc(got, func(e view.Exposure) bool { return !slices.Contains(want, e) }) {
			t.Errorf("as of %q, the exposure differs", asOf)
		}
		eachTileCountsItsList(t, v)
	}
	v, err := w.View("")
	replicatest.Check(t, err)
	anyFieldFiltersAndSorts(t, v)
	eachGroupOpensItsOwnRows(t, v)
}

func TestAnOutlineCannotPassForARecord(t *testing.T) {
	v := viewOf(t, &record.Breach{Heading: "Late fee", Description: "Not in the outline."})
	outline := v.Newest(record.Breaches, uuid.Nil).Outline(0)
	sameText(t, outline.Field("title"), "Late fee")
	if _, isRecord := any(&outline).(record.Record); isRecord {
		t.Error("an outline is a record")
	}
	defer func() {
		if recover() == nil {
			t.Error("a field outside the outline read as empty")
		}
	}()
	outline.Field("description")
}

func eachTileCountsItsList(t *testing.T, v *view.View) {
	o := v.Overview()
	for _, tile := range slices.Concat(o.Bands, o.Tiles, slices.Concat(o.Heat...)) {
		if list, err := v.Select(tile.Query); err != nil || list.Len() != tile.Count {
			t.Errorf("%q counts %d, and lists %d: %v", tile.Label, tile.Count, list.Len(), err)
		}
	}
}

func anyFieldFiltersAndSorts(t *testing.T, v *view.View) {
	want := slices.DeleteFunc(view.All[*record.Breach](v, uuid.Nil), func(b *record.Breach) bool { return b.Category != "conduct" })
	slices.SortStableFunc(want, func(a, b *record.Breach) int {
		return strings.Compare(strings.ToLower(b.Description), strings.ToLower(a.Description))
	})
	list, err := v.Select(view.Query{Kind: record.Breaches.Route, Sort: "description", Descending: true}.With("category", "conduct"))
	replicatest.Check(t, err)
	got := slices.Collect(list.Records())
	if len(want) < 2 || !slices.EqualFunc(got, want, func(a record.Record, b *record.Breach) bool { return reflect.DeepEqual(a, b) }) {
		t.Errorf("fields outside the outline chose %d breaches, want %d, or put them in another order", len(got), len(want))
	}
}
