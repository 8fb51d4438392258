package checks

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func TestRunSeesOnlyWhatWasRecordedByTheDate(t *testing.T) {
	w := newServer(t, "2023-01-03")
	meta := record.Meta{ARID: w.ar.ID}
	w.on("2023-02-01")
	complaint := w.complain("2023-02-01")
	received := w.last
	w.on("2023-06-01")
	w.do(w.officer, record.Update, complaint, `{"finalResponseOn":"2023-03-01"}`)
	answered := w.last
	r := w.replica()

	expect(t, w.run(r, "2023-01-31", "complaint-response"), "", "")
	expect(t, w.run(r, "2023-03-29", "complaint-response"), "pass", "not due until")
	expect(t, w.run(r, "2023-03-30", "complaint-response"), "exception", "none was recorded by 30 Mar 2023")
	expect(t, w.run(r, "2022-01-01", "control-bypassed"), "cannot-test", "no entries")
	// Over a year has passed with no annual review, but the evidence ends on 1 Jun 2023.
	expect(t, w.run(r, "", "annual-review-gap"), "pass", "to 1 Jun 2023")

	latest := w.run(r, "", "complaint-response")
	expect(t, latest, "pass", "dated 1 Mar 2023")
	if got := latest[0]; !slices.Equal(got.Seqs, []int64{received, answered}) || got.SubjectID != complaint.Base().ID || got.ARID != meta.ARID || got.SubjectType != "conduct-event" {
		t.Errorf("the result does not point at its evidence: %+v", got)
	}
}

func TestRunRefusesBadThresholdsAndStopsWhenCancelled(t *testing.T) {
	w := newWorld(t)
	v, err := view.New(w.replica(), "")
	w.must(err)
	for says, bad := range map[string]Thresholds{`no threshold called "days"`: {"days": 1}, "cannot be 0": {exitDays: 0}, "from 1 to 365": {exitDays: 366}} {
		if _, err := Run(t.Context(), v, Options{Thresholds: bad}, nil); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%v gives %v, want %q", bad, err, says)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, v, Options{}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestEverySettingAcceptsItsDefaultAndLimits(t *testing.T) {
	for _, s := range Settings(nil) {
		for _, value := range []int{s.Min, s.Default, s.Max} {
			if err := (Thresholds{s.Name: value}).Validate(); err != nil {
				t.Error(err)
			}
		}
	}
}
