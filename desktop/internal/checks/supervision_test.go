package checks

import (
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// submit logs a return for the nth quarter from the start of 2023.
func (w *world) submit(ar *record.AR, n int, cases int64, nilReason string) *record.MIReturn {
	q := day.Quarter{Year: 2023, Number: 1}.Add(n - 1)
	m := &record.MIReturn{Meta: record.Meta{ARID: ar.ID, Status: record.Submitted}, Year: q.Year, Quarter: q.Number, NewBusinessCount: cases, NilReason: nilReason}
	w.put("submit", m)
	return m
}

func (w *world) review(ar *record.AR, on day.Date, score int64) *record.Review {
	r := &record.Review{Meta: record.Meta{ARID: ar.ID, Status: record.Complete}, CaseRef: "EX-1", CompletedAt: noon(on), Score: &score}
	w.put("complete", r)
	return r
}

func TestBusinessStaysWithinTheAppointment(t *testing.T) {
	traded := func(ar record.AR, quarter int, cases int64) func(*world) {
		return func(w *world) { w.on("2024-01-10").submit(w.enter("create", ar), quarter, cases, "") }
	}
	left := func(on day.Date) record.AR {
		return record.AR{AppointedOn: "2023-01-03", TerminatedOn: on}
	}
	permitted := func(sort record.ARType, activity record.Activity) record.AR {
		return record.AR{AppointedOn: "2023-01-03", Type: sort, Permissions: []record.Permission{{Activity: activity, GrantedOn: "2023-01-03"}}}
	}
	try(t, "outside-scope", []trial{
		{name: "appointed on the quarter's last day", story: traded(record.AR{AppointedOn: "2023-03-31"}, 1, 5), want: "pass"},
		{name: "appointed the day after", story: traded(record.AR{AppointedOn: "2023-04-01"}, 1, 5), want: "exception", says: "5 cases in 2023 Q1, before its appointment on 1 Apr 2023"},
		{name: "a nil return from before", story: traded(record.AR{AppointedOn: "2023-04-01"}, 1, 0), want: "pass"},
		{name: "terminated on the quarter's first day", story: traded(left("2023-07-01"), 3, 5), want: "pass"},
		{name: "terminated the day before", story: traded(left("2023-06-30"), 3, 5), want: "exception", says: "after its termination"},
		{name: "never appointed", story: traded(record.AR{Meta: record.Meta{Status: record.PendingAppointment}}, 1, 5), want: "exception"},
		{name: "no date of appointment", story: traded(record.AR{}, 1, 5), want: "cannot-test"},
		{name: "an introducer that promotes", story: traded(permitted(record.Introducer, "financial-promotions"), 1, 5), want: "pass"},
		{name: "an introducer that advises", story: traded(permitted(record.Introducer, "advising-mortgages"), 1, 5), want: "exception"},
		{name: "an introducer that arranges", story: traded(permitted(record.Introducer, "arranging-mortgages"), 1, 5), want: "lead"},
		{name: "an introducer that brokes credit", story: traded(permitted(record.Introducer, "credit-broking"), 1, 5), want: "pass"},
		{name: "an imported introducer that once advised", want: "pass", story: func(w *world) {
			ar := permitted(record.Introducer, "advising-mortgages")
			ar.Permissions[0].GrantedOn, ar.Permissions[0].RevokedOn = "2019-01-01", "2021-01-01"
			w.enter("import", ar)
		}},
		{name: "business for a whole quarter of suspension", want: "lead", says: "suspended since 31 Mar 2023", story: func(w *world) {
			ar, _ := w.appoint()
			ar.Status = record.Suspended
			w.on("2023-03-31").put("suspend", ar)
			w.on("2023-07-10").submit(ar, 2, 5, "")
			w.submit(ar, 1, 5, "")
		}},
		{name: "an introducer that has since become a full AR", want: "exception", story: func(w *world) {
			ar := w.enter("create", permitted(record.Introducer, "advising-mortgages"))
			w.retype(ar, "2023-02-01", record.FullAR)
		}},
		{name: "a full AR that gave up advice to become an introducer", want: "pass", story: func(w *world) {
			ar := w.enter("create", permitted(record.FullAR, "advising-mortgages"))
			ar.Type, ar.Permissions[0].RevokedOn = record.Introducer, "2023-02-01"
			w.on("2023-02-01").put("update", ar)
		}},
	})
}

func TestSupervisionHasNoGap(t *testing.T) {
	// The AR is appointed on 1 Apr 2023. Its returns, from 2023 Q2, are written with
	// b for business, 0 for none, r for none with a reason, and - for no return.
	supervised := func(returns string, today day.Date, reviews ...day.Date) func(*world) {
		return func(w *world) {
			ar, _ := w.on("2023-04-01").appoint()
			for i, sort := range returns {
				if sort != '-' {
					w.submit(ar, 2+i, map[rune]int64{'b': 5}[sort], map[rune]string{'r': "On leave."}[sort])
				}
			}
			for _, on := range reviews {
				w.review(ar, on, 90)
			}
			w.on(today)
		}
	}
	try(t, "supervision-gap", []trial{
		{name: "a return due today", story: supervised("", "2023-07-30"), want: "pass"},
		{name: "a return due yesterday", story: supervised("", "2023-07-31"), want: "lead", says: "Lead: Example Advisers Ltd has made no MI return for 2023 Q2 (due 30 Jul 2023)"},
		{name: "a past quarter missed", story: supervised("b-b", "2024-02-15"), want: "lead", says: "2023 Q3"},
		{name: "12 months with no review", story: supervised("bbbb", "2024-04-01"), want: "pass"},
		{name: "and a day", story: supervised("bbbb", "2024-04-02"), want: "lead", says: "no file review"},
		{name: "a past gap between reviews", story: supervised("bbbbb", "2024-07-01", "2023-05-01", "2024-05-02"), want: "lead"},
		{name: "three nil quarters", story: supervised("000b0", "2024-07-01", "2024-01-10"), want: "pass"},
		{name: "four nil quarters", story: supervised("b0000", "2024-07-01", "2024-01-10"), want: "lead", says: "from 2023 Q3 to 2024 Q2"},
		{name: "four, one with a reason", story: supervised("b00r0", "2024-07-01", "2024-01-10"), want: "lead", says: "and said “On leave.”"},
		{name: "a return made late", want: "lead", says: "late with its MI return for 2023 Q2 (due 30 Jul 2023, made 31 Jul 2023)", story: func(w *world) {
			_, meta := w.on("2023-04-01").appoint()
			meta.Status = record.Submitted
			w.on("2023-07-31").put("submit", &record.MIReturn{Meta: meta, Year: 2023, Quarter: 2, NewBusinessCount: 1, SubmittedAt: noon("2023-07-31")})
		}},
		{name: "one lost return stands for one quarter", want: "lead cannot-test", says: "no MI return for 2023 Q2", story: func(w *world) {
			ar, _ := w.on("2023-04-01").appoint()
			w.lose(w.on("2023-10-10").submit(ar, 3, 5, ""))
			w.on("2023-11-01")
		}},
		{name: "a draft is no return", want: "lead", story: func(w *world) {
			_, meta := w.on("2023-04-01").appoint()
			meta.Status = record.Draft
			w.on("2023-07-31").put("create", &record.MIReturn{Meta: meta, Year: 2023, Quarter: 2})
		}},
		{name: "years before the records begin", want: "pass cannot-test*", story: func(w *world) {
			w.enter("import", record.AR{AppointedOn: "2015-06-01"})
			w.on("2023-07-30")
		}},
		{name: "no date of appointment", story: func(w *world) { w.enter("create", record.AR{}) }, want: "cannot-test"},
	})
}

func TestChallengeIsReopenedInTenBusinessDays(t *testing.T) {
	// The dates are of a challenge, its reopening, the next challenge, and so on.
	challenged := func(today day.Date, dates ...day.Date) func(*world) {
		return func(w *world) {
			ar, _ := w.appoint()
			r := w.review(ar, "2023-01-03", 50)
			for i, on := range dates {
				r.Status = []record.Status{record.Challenged, record.InProgress}[i%2]
				w.on(on).put("update", r)
			}
			w.on(today)
		}
	}
	try(t, "challenge-unanswered", []trial{
		{name: "reopened on the tenth", story: challenged("2023-06-01", "2023-04-28", "2023-05-16"), want: "pass"},
		{name: "reopened on the eleventh", story: challenged("2023-06-01", "2023-04-28", "2023-05-17"), want: "lead", says: "Lead: "},
		{name: "waiting on the tenth", story: challenged("2023-05-16", "2023-04-28"), want: "pass"},
		{name: "waiting on the eleventh", story: challenged("2023-05-17", "2023-04-28"), want: "lead"},
		{name: "the first of two was late", story: challenged("2023-07-01", "2023-04-28", "2023-05-17", "2023-06-01", "2023-06-02"), want: "lead pass"},
		{name: "never challenged", story: challenged("2023-07-01")},
		{name: "the challenge has been pruned", want: "cannot-test", story: func(w *world) {
			ar, _ := w.appoint()
			r := w.review(ar, "2023-01-03", 50)
			w.erase(record.Reviews.Name, r.ID)
			r.Earlier = []record.Completion{{}}
			w.put("complete", r)
		}},
	})
}
