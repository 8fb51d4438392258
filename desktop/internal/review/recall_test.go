package review_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestTheChecksRunAgainForAScreenOnlyIfAVerdictCouldChange(t *testing.T) {
	f := newFirm(t)
	f.server.Advance(day.Of(f.server.Now()).AddDays(1).Start().Add(9 * time.Hour).Sub(f.server.Now()))
	admin := f.laptop(f.Admin)
	admin.Replica.Now = f.server.Now
	admin.do(review.Act(record.Breaches.Action(record.Create), nil, fmt.Appendf(nil,
		`{"arId":"%s","title":"Lost laptop","category":%q,"severity":"minor","customerImpact":"none","awareAt":%q}`,
		admin.do(newAR("First Ltd")).Base().ID, record.DataProtection,
		f.server.Now().Add((1-record.ICOHours)*time.Hour).Format(time.RFC3339))))
	runs := 0
	after := func(change string, wantRuns int) {
		t.Helper()
		must(t, admin.reconnect())
		v, ran := admin.latest(), false
		shown, err := admin.CheckToShow(t.Context(), v, func(int64, int64) { ran = true })
		must(t, err)
		if ran {
			runs++
		}
		equal(t, "the runs after "+change, runs, wantRuns)
		fresh, err := checks.Run(t.Context(), v, shown.Options, nil)
		must(t, err)
		same := func(a, b checks.Result) bool { return a.Outcome == b.Outcome && a.Message == b.Message }
		equal(t, "the verdicts are a fresh run's after "+change,
			slices.EqualFunc(slices.Collect(shown.All.All()), slices.Collect(fresh.All()), same), true)
	}
	after("opening", 1)
	f.server.Advance(5 * time.Minute)
	after("five minutes", 1)
	size := admin.latest().Log.Size
	f.Nightly()
	after("a heartbeat, and the sync's own entry", 1)
	equal(t, "the log has grown by those", admin.latest().Log.Size, size+2)
	f.server.Advance(time.Hour)
	after("the ICO's deadline", 2)
	admin.do(newAR("Second Ltd"))
	after("a write", 3)
	must(t, admin.SetThresholds(checks.Thresholds{"ico-notice-hours": record.ICOHours + 1}))
	after("a change of threshold", 4)
	f.server.Advance(time.Hour)
	after("the deadline that it sets", 5)
	f.server.Advance(14 * time.Hour)
	after("midnight", 6)

	f.Nightly()
	after("another heartbeat", 6)
	forReport, err := admin.Check(t.Context(), admin.latest(), nil, nil)
	must(t, err)
	equal(t, "a report's checks cover", forReport.View().Log.Size, admin.latest().Log.Size)
}
