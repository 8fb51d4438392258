package record

import (
	"cmp"

	"example.com/counterfoil/shared/day"
)

// AnnualReviewMonths is the longest that a full AR may go without a review signed off.
const AnnualReviewMonths = 12

// AnnualReviewTask is what a full AR is owed by then.
const AnnualReviewTask = "Annual review"

// StartsOn returns the day from which the AR carries on regulated activities, which the FCA's notice runs to.
func (a *AR) StartsOn() day.Date { return max(a.AppointedOn, a.ActivitiesFrom) }

func (a *AR) due(books Books) Deadline {
	if !a.Supervised() || a.Type == Introducer {
		return Deadline{}
	}
	last := max(a.AppointedOn, a.FullARSince, RegimeStart)
	for review := range outlinesOf[*AnnualReview](books, a.ID) {
		last = max(last, review.SignedOffAt.Date())
	}
	return Deadline{AnnualReviewTask, last.AddMonths(AnnualReviewMonths)}
}

func (a *AR) tasks(books Books, _ day.Date) []Task {
	if a.Status == PendingAppointment {
		return a.beforeAppointment(books)
	}
	decided := cmp.Or(a.TerminationDecidedOn, a.TerminatedOn)
	// An AR that had left before it was imported was notified elsewhere.
	leftEarlier := a.Imported && decided < a.CreatedAt.Date()
	if decided.Check() != nil || a.TerminationNotifiedOn != "" || leftEarlier || !a.EverAppointed() {
		return nil
	}
	by := max(decided.AddBusinessDays(TerminationNoticeBusinessDays), a.TerminationLearntOn)
	return []Task{{Deadline: Deadline{"Tell the FCA of the termination", by}}}
}

// beforeAppointment lists what must be in place by the day that is planned, if one is.
func (a *AR) beforeAppointment(books Books) (owed []Task) {
	if a.AppointedOn.Check() != nil || a.StartsOn().Check() != nil {
		return nil
	}
	own := Meta{ARID: a.ID}
	if a.FCANotifiedOn == "" {
		by := a.StartsOn().AddDays(-AppointmentNoticeDays)
		owed = append(owed, Task{Deadline: Deadline{"Tell the FCA of the appointment", by}})
	}
	if !hasAny(books, a.ID, func(work *Approval) bool { return work.Type == DueDiligence && work.ApprovedOn != "" }) {
		draft := &Approval{Meta: own, Type: DueDiligence, Heading: "Due diligence"}
		owed = append(owed, Task{Deadline{"Complete due diligence", a.AppointedOn}, draft})
	}
	if !hasAny(books, a.ID, func(terms *Agreement) bool { return terms.Type == ARAgreement && terms.SignedOn != "" }) {
		draft := &Agreement{Meta: own, Type: ARAgreement, From: a.AppointedOn}
		owed = append(owed, Task{Deadline{"Sign the written agreement", a.AppointedOn}, draft})
	}
	return owed
}
