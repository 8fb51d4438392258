package evidence_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestOnlyLawfulErasuresCover(t *testing.T) {
	id := uuid.New()
	// Entry 1 is written a second after 09:00 on 29 February 2012.
	sevenYears := time.Date(2019, 3, 1, 9, 0, 1, 0, time.UTC)
	tenYears := sevenYears.AddDate(3, 0, 0)

	type step = func(*logtest.Log)
	write := func(kind string, final bool) step {
		return func(l *logtest.Log) {
			e := breachEvent(id)
			e.SubjectType, e.Final = kind, final
			l.Add(e, "", recordOf(id))
		}
	}
	cover := func(action, kind string, subject uuid.UUID, at time.Time, record string) step {
		return func(l *logtest.Log) {
			l.Now = at
			l.Add(evidence.Event{Action: action, SubjectType: kind, SubjectID: subject}, "", record)
		}
	}
	open, closed := write("breach", false), write("breach", true)
	sweep := func(at time.Time) step { return cover(evidence.ActionSweep, "breach", id, at, "") }
	prune := func(at time.Time) step { return cover(evidence.ActionPrune, evidence.SubjectLog, id, at, "") }
	erase := func(user uuid.UUID) step {
		return cover(evidence.ActionErase, evidence.SubjectProfile, user, start, "")
	}

	for name, c := range map[string]struct {
		steps        []step
		body, client bool
	}{
		"nothing":                    {[]step{closed}, false, false},
		"erasing the profile":        {[]step{write("profile", false), erase(id)}, true, false},
		"erasing the actor":          {[]step{closed, erase(officer)}, false, true},
		"erasing a breach as a user": {[]step{closed, erase(id)}, false, false},
		"erasure of the wrong type":  {[]step{closed, cover(evidence.ActionErase, "user", officer, start, "")}, false, false},
		"sweep on the anniversary":   {[]step{closed, sweep(sevenYears)}, true, true},
		"sweep a moment early":       {[]step{closed, sweep(sevenYears.Add(-time.Microsecond))}, false, false},
		"sweep of an open record":    {[]step{open, sweep(tenYears)}, false, false},
		"sweep of a reopened record": {[]step{closed, open, sweep(tenYears)}, false, false},
		"sweep with a body":          {[]step{closed, cover(evidence.ActionSweep, "breach", id, tenYears, recordOf(id))}, false, false},
		"sweep of another type":      {[]step{closed, cover(evidence.ActionSweep, "ar", id, tenYears, "")}, false, false},
		"sweep dated in the future":  {[]step{closed, sweep(time.Now().Add(25 * time.Hour))}, false, false},
		"sweep of the log":           {[]step{write("log", true), cover(evidence.ActionSweep, "log", id, tenYears, "")}, false, true},
		"prune of the only body":     {[]step{open, prune(tenYears)}, false, true},
		"prune of an old version":    {[]step{open, open, prune(tenYears)}, true, true},
		"prune before the new one":   {[]step{open, prune(tenYears), open}, false, true},
		"a later prune":              {[]step{open, prune(tenYears), open, prune(tenYears.AddDate(1, 0, 0))}, true, true},
		"prune a moment early":       {[]step{open, open, prune(tenYears.Add(-time.Microsecond))}, false, false},
		"prune of access":            {[]step{write("access", false), prune(tenYears)}, true, true},
		"prune of the log":           {[]step{write("log", false), write("log", false), prune(tenYears)}, false, true},
	} {
		t.Run(name, func(t *testing.T) {
			l := logtest.New(t, start)
			for _, step := range c.steps {
				step(l)
			}
			noBody, noClient := l.Fork(), l.Fork()
			noBody.Entries[1].Body, noClient.Entries[1].Client = nil, nil
			for erased, covered := range map[*logtest.Log]bool{noBody: c.body, noClient: c.client} {
				if err := verify(erased); !covered {
					wantFailure(t, err, evidence.Withheld, 1)
				} else if err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestAnErasureDoesNotCoverWhatComesAfterIt(t *testing.T) {
	l := logOf(t, 2)
	l.Add(evidence.Event{Action: evidence.ActionErase, SubjectType: evidence.SubjectProfile, SubjectID: officer}, "", "")
	after := l.Add(breachEvent(someAR), "", recordOf(someAR))
	l.Entries[1].Client, l.Entries[after].Client = nil, nil
	wantFailure(t, verify(l), evidence.Withheld, after)
}

func TestAnEventFromTheFutureDrawsAWarning(t *testing.T) {
	l := logOf(t, 2)
	result, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{Now: start.AddDate(0, 0, -2)})
	if err != nil || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "clock") {
		t.Fatalf("got %v, %v", result.Warnings, err)
	}
}
