package checks

import (
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func (w *world) signOff(ar *record.AR, on day.Date) *record.AnnualReview {
	r := &record.AnnualReview{Meta: record.Meta{ARID: ar.ID, Status: record.SignedOff}, CycleYear: on.Year() - 1, SignedOffAt: noon(on)}
	w.on(on).put("sign-off", r)
	return r
}

func (w *world) retype(ar *record.AR, on day.Date, to record.ARType) {
	ar.Type = to
	w.on(on).put("update", ar)
}

func TestAnnualReviewsAreAtMostTwelveMonthsApart(t *testing.T) {
	signed := func(verb string, ar record.AR, today day.Date, dates ...day.Date) func(*world) {
		return func(w *world) {
			entered := w.enter(verb, ar)
			for _, on := range dates {
				w.signOff(entered, on)
			}
			w.on(today)
		}
	}
	fresh, old := record.AR{AppointedOn: "2023-02-01"}, record.AR{AppointedOn: "2015-06-01"}
	try(t, "annual-review-gap", []trial{
		{name: "on each anniversary", story: signed("create", fresh, "2026-02-01", "2024-02-01", "2025-02-01"), want: "pass"},
		{name: "a past gap of a day more", story: signed("create", fresh, "2025-06-01", "2024-02-01", "2025-02-02"), want: "exception", says: "from 1 Feb 2024 to 2 Feb 2025"},
		{name: "overdue now", story: signed("create", fresh, "2024-02-02"), want: "exception", says: "due by 1 Feb 2024"},
		{name: "two gaps", story: signed("create", fresh, "2025-06-01", "2024-03-01"), want: "exception exception"},
		{name: "terminated in time", story: signed("create", record.AR{AppointedOn: "2023-02-01", TerminatedOn: "2024-02-01"}, "2026-01-01"), want: "pass"},
		{name: "an introducer", story: signed("create", record.AR{AppointedOn: "2023-02-01", Type: record.Introducer}, "2026-01-01")},
		{name: "a year from the start of the rule", story: signed("import", old, "2024-01-01", "2023-12-08"), want: "pass", says: "from 8 Dec 2022"},
		{name: "a gap that began before the records", story: signed("import", old, "2024-02-01", "2024-01-03"), want: "pass cannot-test*"},
		{name: "a whole gap since the records began", story: signed("import", old, "2024-02-01", "2024-01-04"), want: "exception", says: "from 3 Jan 2023"},
		{name: "no date of appointment", story: signed("import", record.AR{}, "2026-01-01"), want: "cannot-test*"},
		{name: "made an introducer once overdue", want: "exception", says: "made it an introducer, which does not undo that", story: func(w *world) {
			w.retype(w.enter("create", fresh), "2024-03-01", record.Introducer)
		}},
		{name: "made an introducer in time", want: "pass", story: func(w *world) {
			w.retype(w.enter("create", fresh), "2024-02-01", record.Introducer)
			w.on("2026-01-01")
		}},
		{name: "an introducer that was upgraded", want: "pass", says: "from 1 Jun 2025", story: func(w *world) {
			w.retype(w.enter("create", record.AR{AppointedOn: "2023-02-01", Type: record.Introducer}), "2025-06-01", record.FullAR)
			w.on("2026-06-01")
		}},
		{name: "an introducer for a day, to restart the clock", want: "lead", says: "Ask why its type changed", story: func(w *world) {
			ar := w.enter("create", fresh)
			w.retype(ar, "2024-01-20", record.Introducer)
			w.retype(ar, "2024-01-21", record.FullAR)
			w.on("2024-12-01")
		}},
		{name: "a lost training note", want: "exception", story: func(w *world) {
			note := &record.ConductEvent{Meta: record.Meta{ARID: w.enter("create", fresh).ID}, Type: "training"}
			w.on("2024-06-01").put("create", note)
			w.lose(note)
		}},
		{name: "a lost review", want: "cannot-test", says: "has been lost", story: func(w *world) {
			w.lose(w.signOff(w.enter("create", fresh), "2024-01-10"))
		}},
		{name: "a lost review that was late", want: "exception", story: func(w *world) {
			w.lose(w.signOff(w.enter("create", fresh), "2024-03-10"))
		}},
		{name: "a review that has been swept", want: "pass", story: func(w *world) {
			ar := w.enter("create", fresh)
			w.erase(record.AnnualReviews.Name, w.signOff(ar, "2024-01-10").ID)
			w.signOff(ar, "2025-01-10")
		}},
	})
}

func TestSignedReviewIsWholeAndItsOwn(t *testing.T) {
	// Each review is its five sections, between bars.
	reviews := func(status record.Status, texts ...string) func(*world) {
		return func(w *world) {
			_, meta := w.appoint()
			meta.Status = status
			for i, text := range texts {
				s := strings.Split(text, "|")
				for j, section := range s {
					if strings.TrimSpace(section) != "" {
						s[j] = "Finding " + section
					}
				}
				w.put("sign-off", &record.AnnualReview{Meta: meta, CycleYear: 2023 + i, SignedOffAt: noon(day.New(2024+i, 1, 10)),
					Solvency: s[0], Fitness: s[1], Competence: s[2], Controls: s[3], ConsumerDuty: s[4]})
			}
		}
	}
	try(t, "annual-review-content", []trial{
		{name: "whole", story: reviews(record.SignedOff, "a|b|c|d|e"), want: "pass"},
		{name: "a section of spaces", story: reviews(record.SignedOff, "a|b| |d|e"), want: "lead", says: "“Competence”"},
		{name: "an empty draft", story: reviews(record.Draft, "||||")},
		{name: "two sections repeated", story: reviews(record.SignedOff, "a|b|c|d|e", "a|x|y|z|e"), want: "pass pass"},
		{name: "three, but for case and stops", story: reviews(record.SignedOff, "a|b|c|d|e", "A.|x| C|z|e"), want: "pass lead", says: "repeats the 2023 review"},
		{name: "three from different reviews", story: reviews(record.SignedOff, "a|b|c|d|e", "f|g|h|i|j", "a|b|h|x|y"), want: "pass pass pass"},
		{name: "one, where one is enough", story: reviews(record.SignedOff, "a|b|c|d|e", "a|w|x|y|z"), thresholds: Thresholds{copiedSections: 1}, want: "pass lead"},
		{name: "empty sections are not a copy", story: reviews(record.SignedOff, "||||", "||||"), want: "lead lead"},
	})
}
