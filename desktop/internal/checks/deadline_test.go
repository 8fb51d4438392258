package checks

import (
	"testing"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestAppointmentNeedsThirtyDaysNotice(t *testing.T) {
	appointed := func(verb string, told, on day.Date) func(*world) {
		return func(w *world) { w.enter(verb, record.AR{FCANotifiedOn: told, AppointedOn: on}) }
	}
	try(t, "appointment-notice", []trial{
		{name: "30 days", story: appointed("create", "2023-03-01", "2023-03-31"), want: "pass"},
		{name: "29 days", story: appointed("create", "2023-03-02", "2023-03-31"), want: "exception", says: "Example Advisers Ltd was appointed on 31 Mar 2023, 29 days after"},
		{name: "29 days where 29 will do", story: appointed("create", "2023-03-02", "2023-03-31"), thresholds: Thresholds{appointmentDays: 29}, want: "pass"},
		{name: "told afterwards", story: appointed("create", "2023-04-02", "2023-03-31"), want: "exception", says: "not told until 2 Apr 2023"},
		{name: "the day before the rule", story: appointed("import", "2022-12-06", "2022-12-07")},
		{name: "the first day of the rule", story: appointed("import", "2022-12-06", "2022-12-08"), want: "exception*", says: "the firm's word"},
		{name: "no notice date", story: appointed("create", "", "2023-03-31"), want: "cannot-test"},
		{name: "no appointment date", story: appointed("import", "", ""), want: "cannot-test*"},
		{name: "a false date", story: appointed("create", "2023-03-02", "2023-99-99"), want: "cannot-test"},
		{name: "still pending", story: func(w *world) {
			w.enter("create", record.AR{Meta: record.Meta{Status: record.PendingAppointment}, AppointedOn: "2023-03-31"})
		}},
	})
}

func TestTerminationNoticeIsDueTenBusinessDaysAfterTheDecision(t *testing.T) {
	// The ten days from 28 Apr 2023 skip two bank holidays.
	left := func(verb string, decided, told, today day.Date) func(*world) {
		return func(w *world) {
			w.enter(verb, record.AR{AppointedOn: "2020-01-06", TerminationDecidedOn: decided, TerminationNotifiedOn: told, TerminatedOn: "2023-08-01"})
			w.on(today)
		}
	}
	learnt := func(told day.Date) func(*world) {
		return func(w *world) {
			w.on(told).enter("create", record.AR{AppointedOn: "2020-01-06", TerminatedOn: "2023-04-28",
				TerminationDecidedOn: "2023-04-28", TerminationLearntOn: "2023-06-01", TerminationNotifiedOn: told})
		}
	}
	try(t, "termination-notice", []trial{
		{name: "on the tenth", story: left("create", "2023-04-28", "2023-05-16", "2023-09-01"), want: "pass"},
		{name: "on the eleventh", story: left("create", "2023-04-28", "2023-05-17", "2023-09-01"), want: "exception", says: "due by 16 May 2023, and is dated 17 May 2023"},
		{name: "not yet, on the tenth", story: left("create", "2023-04-28", "", "2023-05-16"), want: "pass", says: "not due until"},
		{name: "not yet, on the eleventh", story: left("create", "2023-04-28", "", "2023-05-17"), want: "exception"},
		{name: "no date of decision", story: left("create", "", "2023-08-15", "2023-09-01"), want: "pass", says: "counted from then"},
		{name: "no date of decision, and no notice", story: left("create", "", "", "2023-09-01"), want: "exception", says: "due by 15 Aug 2023"},
		{name: "decided after the end", story: left("create", "2023-08-30", "2023-08-31", "2023-09-01"), want: "exception"},
		{name: "told on the day it learnt", story: learnt("2023-06-01"), want: "pass"},
		{name: "told the day after", story: learnt("2023-06-02"), want: "lead", says: "learnt of it only on 1 Jun 2023"},
		{name: "due before the records begin", story: left("import", "2022-04-28", "", "2023-09-01"), want: "cannot-test*"},
		{name: "an imported AR that left since", want: "exception", story: func(w *world) {
			ar := w.enter("import", record.AR{AppointedOn: "2020-01-06"})
			ar.TerminationDecidedOn = "2023-04-28"
			w.on("2023-05-17").put("update", ar)
		}},
	})
}

func TestComplaintIsAnsweredInEightWeeks(t *testing.T) {
	complaint := func(verb string, received, today day.Date, e record.ConductEvent) func(*world) {
		return func(w *world) {
			_, e.Meta = w.appoint()
			e.Type, e.OccurredAt = record.Complaint, noon(received)
			w.put(verb, &e)
			w.on(today)
		}
	}
	const received, due, late day.Date = "2023-02-01", "2023-03-29", "2023-03-30"
	try(t, "complaint-response", []trial{
		{name: "on the last day", story: complaint("create", received, late, record.ConductEvent{FinalResponseOn: due}), want: "pass"},
		{name: "a day late", story: complaint("create", received, late, record.ConductEvent{FinalResponseOn: late}), want: "exception"},
		{name: "a delay letter in time", story: complaint("create", received, late, record.ConductEvent{FinalResponseOn: late, DelayLetterOn: due}), want: "pass"},
		{name: "open on the last day", story: complaint("create", received, due, record.ConductEvent{}), want: "pass"},
		{name: "open a day later", story: complaint("create", received, late, record.ConductEvent{}), want: "exception", says: "none was recorded by 30 Mar 2023"},
		{name: "paused", story: complaint("create", received, late, record.ConductEvent{PausedReason: "Awaiting a ruling."}), want: "lead", says: "“Awaiting a ruling.”"},
		{name: "8 weeks after a delay letter", story: complaint("create", received, "2023-05-24", record.ConductEvent{DelayLetterOn: due}), want: "pass"},
		{name: "and a day", story: complaint("create", received, "2023-05-25", record.ConductEvent{DelayLetterOn: due}), want: "lead"},
		{name: "answered long after a delay letter", want: "lead",
			story: complaint("create", received, "2024-01-01", record.ConductEvent{DelayLetterOn: due, FinalResponseOn: "2023-12-01"})},
		{name: "settled on the third business day", want: "pass",
			story: complaint("create", received, late, record.ConductEvent{SettledOn: "2023-02-06", SummarySentOn: "2023-02-07"})},
		{name: "settled with no summary", story: complaint("create", received, late, record.ConductEvent{SettledOn: "2023-02-06"}), want: "lead"},
		{name: "settled on the fourth", want: "exception",
			story: complaint("create", received, late, record.ConductEvent{SettledOn: "2023-02-07", SummarySentOn: "2023-02-07"})},
		{name: "the last day after the motor finance pause", want: "pass", says: "not due until 16 Jun 2026",
			story: complaint("create", "2023-12-01", "2026-06-16", record.ConductEvent{PauseGround: "motor-discretionary-commission"})},
		{name: "the day after that", want: "lead",
			story: complaint("create", "2023-12-01", "2026-06-17", record.ConductEvent{PauseGround: "motor-discretionary-commission"})},
		{name: "received too early for that pause", want: "lead", says: "does not reach these dates",
			story: complaint("create", "2023-11-16", "2024-02-01", record.ConductEvent{PauseGround: "motor-discretionary-commission"})},
		{name: "a pause said to outlast the FCA's", want: "lead", says: "due by 29 Jan 2026",
			story: complaint("create", "2025-03-03", "2026-02-01", record.ConductEvent{PauseGround: "motor-leasing", PausedTo: "2030-01-01"})},
		{name: "withdrawn in time", story: complaint("create", received, late, record.ConductEvent{Outcome: "withdrawn", ClosedOn: due}), want: "pass"},
		{name: "withdrawn once late", story: complaint("create", received, late, record.ConductEvent{Outcome: "withdrawn", ClosedOn: late}), want: "exception"},
		{name: "withdrawn on no date", want: "cannot-test", story: func(w *world) {
			complaint("create", received, late, record.ConductEvent{Outcome: "withdrawn"})(w.on(late))
		}},
		{name: "imported once late, by a firm already here", want: "lead*", story: func(w *world) {
			complaint("import", received, late, record.ConductEvent{})(w.on(late))
		}},
		{name: "no date of receipt", story: complaint("create", "", late, record.ConductEvent{}), want: "cannot-test"},
		{name: "a false date of response", story: complaint("create", received, late, record.ConductEvent{FinalResponseOn: "1"}), want: "cannot-test"},
		{name: "imported with no response", story: complaint("import", "2022-02-01", late, record.ConductEvent{}), want: "cannot-test*"},
		{name: "imported as late", story: complaint("import", "2022-02-01", late, record.ConductEvent{FinalResponseOn: "2022-06-01"}), want: "exception*"},
	})
}

func breach(today day.Date, b record.Breach) func(*world) {
	return func(w *world) {
		_, b.Meta = w.appoint()
		b.Heading = "Fee not disclosed"
		w.put(record.Create, &b)
		w.on(today)
	}
}

func (w *world) setWindow(businessDays int) {
	w.firm.MaterialNoticeDays = businessDays
	w.put(record.Update, w.firm)
}

func TestSeriousBreachIsAnsweredWithinTheFirmsWindow(t *testing.T) {
	answered := func(severity record.Severity, notified, decided, today day.Date) func(*world) {
		return breach(today, record.Breach{Severity: severity, AwareAt: noon("2023-02-03"), NotifiedFCAAt: noon(notified), NoNoticeDecidedAt: noon(decided)})
	}
	try(t, "breach-notification", []trial{
		{name: "material, day 5", story: answered(record.Material, "2023-02-10", "", "2023-03-01"), want: "pass"},
		{name: "material, day 6", story: answered(record.Material, "2023-02-13", "", "2023-03-01"), want: "lead", says: "Firm policy"},
		{name: "significant, over a weekend", story: answered(record.Significant, "2023-02-06", "", "2023-03-01"), want: "pass"},
		{name: "significant, day 2", story: answered(record.Significant, "2023-02-07", "", "2023-03-01"), want: "lead"},
		{name: "decided against in time", story: answered(record.Material, "2023-02-20", "2023-02-10", "2023-03-01"), want: "pass", says: "decision not to notify"},
		{name: "unanswered on day 5", story: answered(record.Material, "", "", "2023-02-10"), want: "pass"},
		{name: "unanswered on day 6", story: answered(record.Material, "", "", "2023-02-13"), want: "lead"},
		{name: "moderate", story: answered(record.Moderate, "", "", "2023-03-01")},
		{name: "no date of awareness", story: breach("2023-03-01", record.Breach{Severity: record.Material}), want: "cannot-test"},
		{name: "the reviewer's window", story: answered(record.Material, "2023-02-06", "", "2023-03-01"), thresholds: Thresholds{materialDays: 0}, want: "lead"},
		{name: "the firm's own window", want: "pass", story: func(w *world) {
			w.setWindow(6)
			answered(record.Material, "2023-02-13", "", "2023-03-01")(w)
		}},
		{name: "a window widened afterwards", want: "lead", says: "widened its window on 1 Mar 2023", story: func(w *world) {
			answered(record.Material, "2023-02-13", "", "2023-03-01")(w)
			w.setWindow(30)
		}},
		{name: "a window tightened afterwards", want: "pass", story: func(w *world) {
			answered(record.Material, "2023-02-10", "", "2023-03-01")(w)
			w.setWindow(1)
		}},
		{name: "a window that no server allows", want: "lead", story: func(w *world) {
			w.setWindow(36500)
			answered(record.Material, "2023-02-13", "", "2023-03-01")(w)
		}},
		{name: "significant, and decided against", want: "lead", says: "saying “Too small to matter.”", story: breach("2023-03-01", record.Breach{
			Severity: record.Significant, AwareAt: noon("2023-02-03"), NoNoticeDecidedAt: noon("2023-02-03"), NoNoticeReason: "Too small\nto matter."})},
	})
}

func TestICOIsToldWithinSeventyTwoHours(t *testing.T) {
	// The clocks go forward within these 72 hours.
	aware := noon("2023-03-24")
	told := func(after time.Duration) func(*world) {
		return breach("2023-04-03", record.Breach{Category: record.DataProtection, AwareAt: aware, NotifiedICOAt: record.At(aware.Time().Add(after))})
	}
	try(t, "data-breach-notice", []trial{
		{name: "at 72 hours", story: told(72 * time.Hour), want: "pass"},
		{name: "a minute later", story: told(72*time.Hour + time.Minute), want: "exception", says: "due by 27 Mar 2023 13:00, and is dated 27 Mar 2023 13:01"},
		{name: "late, with reasons", want: "lead", says: "“Forensics took a week.”", story: breach("2023-04-03", record.Breach{
			Category: record.DataProtection, AwareAt: aware, NotifiedICOAt: noon("2023-04-01"), ICODelayReason: "Forensics took a week."})},
		{name: "decided against in time", want: "pass", story: breach("2023-04-03", record.Breach{
			Category: record.DataProtection, AwareAt: aware, NoICODecidedAt: noon("2023-03-25"), NoICOReason: "It was encrypted."})},
		{name: "decided against too late", want: "lead", story: breach("2023-04-03", record.Breach{
			Category: record.DataProtection, AwareAt: aware, NoICODecidedAt: noon("2023-04-01"), NoICOReason: "It was encrypted."})},
		{name: "still in time", story: breach("2023-03-27", record.Breach{Category: record.DataProtection, AwareAt: aware}), want: "pass"},
		{name: "never told", story: breach("2023-03-28", record.Breach{Category: record.DataProtection, AwareAt: aware}), want: "cannot-test"},
		{name: "no time of awareness", story: breach("2023-03-28", record.Breach{Category: record.DataProtection}), want: "cannot-test"},
		{name: "another category", story: breach("2023-03-28", record.Breach{Category: "conduct", AwareAt: aware})},
	})
}
