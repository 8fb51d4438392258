package view_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func TestTheOverviewOfThousandsOfRecordsAgreesWithEachOnItsOwn(t *testing.T) {
	var breaches []record.Record
	for i := range 4500 {
		aware := time.Date(2020, time.March, 1+i*7%31, 12, 0, 0, 0, time.UTC)
		breaches = append(breaches, &record.Breach{Meta: record.Meta{Status: record.Open}, Heading: fmt.Sprint("Breach ", i),
			Severity: record.Material, AwareAt: record.At(aware)})
	}
	v := viewOf(t, breaches...)
	var want []view.Task
	for _, b := range view.All[*record.Breach](v, uuid.Nil) {
		want = append(want, v.TasksOf(b)...)
	}
	slices.SortStableFunc(want, func(a, b view.Task) int { return cmp.Compare(a.By, b.By) })
	o := v.Overview()
	same := func(a, b view.Task) bool { return a.ID == b.ID && a.By == b.By }
	if len(want) != len(breaches) || !slices.EqualFunc(o.Notices, want, same) || o.Late < len(want) {
		t.Errorf("%d notices, of which %d are late, are not the %d that are owed, soonest first", len(o.Notices), o.Late, len(want))
	}
	eachTileCountsItsList(t, v)
}
