package checks

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func breachNotification(h *history, b *record.Breach) []Result {
	if h.lacks(b, "severity") {
		return only(h.about(b).is(CannotTest, "%s has no severity, so it may have needed a notice.", h.name(b)))
	}
	if !b.Severity.Notifiable() {
		return nil
	}
	s, aware := h.about(b, "severity", "awareAt", "notifiedFcaAt", "noNoticeDecidedAt"), b.AwareAt.Date()
	if !known(aware) {
		return only(s.is(CannotTest, "%s is %s, and there is no date for when it became known.", h.name(b), b.Severity))
	}
	window, widened := h.noticeWindow(b)
	d := deadline{
		cause: fmt.Sprintf("%s is %s, and became known on %s. Firm policy is tested at %s.", h.name(b), b.Severity,
			aware.Long(), businessDays(window)),
		act: "notice to the FCA or decision against one",
		due: aware.AddBusinessDays(window), of: b, field: "notifiedFcaAt",
	}
	decided := !b.NoNoticeDecidedAt.IsZero()
	switch {
	case b.Severity == record.Significant && decided && b.NotifiedFCAAt.IsZero():
		return only(s.lead("%s is significant, and such a breach must be notified. On %s the firm decided not to "+
			"notify it, saying %s.",
			h.name(b), b.NoNoticeDecidedAt.Date().Long(), quoted(b.NoNoticeReason)))
	case b.Severity == record.Material && decided && b.Answered() == b.NoNoticeDecidedAt:
		d.act, d.done = "decision not to notify", b.NoNoticeDecidedAt.Date()
	case !b.NotifiedFCAAt.IsZero():
		d.act, d.done = "notice to the FCA", b.NotifiedFCAAt.Date()
	}
	r := h.judge(s, d)
	if entered := b.NoticeEnteredAt.Date(); d.act == "notice to the FCA" && entered > d.done {
		r = subject(r).saying("It was entered on " + entered.Long() + ".")
	}
	if widened != nil && r.Outcome == Exception {
		r = subject(r).citing(widened.seq).saying("The firm widened its window on " + widened.day().Long() +
			", which does not reach back.")
	}
	return only(r)
}

// noticeWindow returns the reviewer's own window for a breach or else the firm's at
// the time, and the first version of the firm's record to allow longer since.
func (h *history) noticeWindow(b *record.Breach) (businessDays int, widened *version) {
	setting, field := materialDays, record.Firms.Field("materialNoticeDays")
	if b.Severity == record.Significant {
		setting, field = significantDays, record.Firms.Field("significantNoticeDays")
	}
	if chosen, ok := h.Thresholds[setting]; ok {
		return chosen, nil
	}
	then, _ := field.Of(h.settings.FirmAt(b.AwareAt.Time())).Int()
	versions := h.firmVersions()
	for i := range versions {
		if since, _ := field.Of(versions[i].record).Int(); since > then && versions[i].at.After(b.AwareAt.Time()) {
			return int(then), &versions[i]
		}
	}
	return int(then), nil
}

func dataBreachNotice(h *history, b *record.Breach) []Result {
	if h.lacks(b, "category") {
		return only(h.about(b).is(CannotTest, "%s has no category, so it may be a data breach.", h.name(b)))
	}
	if b.Category != record.DataProtection {
		return h.noLongerDataBreach(b)
	}
	s, aware, told := h.about(b, "awareAt", "notifiedIcoAt", "icoDelayReason", "noIcoDecidedAt"), b.AwareAt.Time(),
		b.NotifiedICOAt.Time()
	if aware.IsZero() {
		return only(s.is(CannotTest, "%s has no time for when it became known.", h.name(b)))
	}
	due := aware.Add(time.Duration(h.threshold(icoHours)) * time.Hour)
	cause := fmt.Sprintf("%s became known on %s.", h.name(b), day.Clock(aware))
	notice := fmt.Sprintf("%s The notice to the ICO was due by %s, and is dated %s.", cause, day.Clock(due), day.Clock(told))
	decision := fmt.Sprintf("%s On %s the firm decided not to tell the ICO, saying %s.", cause,
		day.Clock(b.NoICODecidedAt.Time()), quoted(b.NoICOReason))
	switch decided := b.NoICODecidedAt.Time(); {
	case told.After(due) && b.ICODelayReason != "":
		return only(s.lead("%s The firm's reason for the delay is %s.", notice, quoted(b.ICODelayReason)))
	case !told.IsZero():
		return only(s.is(failIf(told.After(due)), "%s", notice))
	case decided.After(due):
		return only(s.lead("%s Any notice had been due by %s.", decision, day.Clock(due)))
	case !decided.IsZero() && b.CustomerImpact == "actual-high":
		return only(s.lead("%s Yet it rates the harm to customers as actual and high.", decision))
	case !decided.IsZero():
		return only(s.is(Pass, "%s", decision))
	case !h.now.After(due):
		return only(s.is(Pass, "%s Any notice to the ICO is not due until %s.", cause, day.Clock(due)))
	}
	return only(s.is(CannotTest, "%s No notice to the ICO is recorded, nor a decision against one. Not every data "+
		"breach needs one: ask how the firm decided.", cause))
}

// noLongerDataBreach finds a change of category that left the question of a notice to the ICO
// unanswered. That was never an exception, so [history.revisit] has nothing to bring back.
func (h *history) noLongerDataBreach(b *record.Breach) []Result {
	if !b.NotifiedICOAt.IsZero() || !b.NoICODecidedAt.IsZero() {
		return nil
	}
	for _, e := range slices.Backward(h.traceOf(b).allEdits()) {
		was, is := e.was.record.(*record.Breach), e.is.record.(*record.Breach)
		if e.is.seq < h.below && was.Category == record.DataProtection && is.Category != was.Category {
			return only(h.about(b).citing(e.was.seq, e.is.seq).fault("category").lead(
				"%s was a data protection breach, and has neither a notice to the ICO nor a decision against one. %s",
				h.name(b), h.describe(e)))
		}
	}
	return nil
}

// clockSlack is how far ahead of the server's clock an honest user's may be.
const clockSlack = time.Hour

// impossibleDates finds a time of awareness that is later than it can have been, which shortens every delay.
func impossibleDates(h *history, b *record.Breach) (results []Result) {
	s, aware := h.about(b, "awareAt"), b.AwareAt
	if entered := h.versionsOf(h.traceOf(b))[0]; aware.Time().After(entered.at.Add(clockSlack)) {
		results = append(results, s.fault("entered").citing(entered.seq).lead(
			"%s is said to have become known on %s, but was first entered on %s.",
			h.name(b), day.Clock(aware.Time()), day.Clock(entered.at)))
	}
	if early := b.BeforeAwareness(); results == nil && len(early) > 0 {
		results = append(results, h.about(b, "awareAt", early[0].Name).fault("%s", early[0].Name).lead(
			"%s has “%s” as %s, before it is said to have become known on %s.",
			h.name(b), early[0].Label, early[0].Show(nil), day.Clock(aware.Time())))
	}
	return results
}

func breachDowngraded(h *history, b *record.Breach) (results []Result) {
	t, severity := h.traceOf(b), record.Breaches.Field("severity")
	for _, e := range t.allEdits() {
		was, is := e.was.record.(*record.Breach), e.is.record.(*record.Breach)
		if was.Severity.Notifiable() && severity.Of(is).Order().Rank < severity.Of(was).Order().Rank {
			outcome, sequel := afterDowngrade(b)
			results = append(results, h.about(b).citing(e.was.seq, e.is.seq).is(outcome,
				"%s was lowered from %s to %s on %s. %s %s",
				h.name(b), was.Severity, is.Severity, e.is.day().Long(), h.describe(e), sequel))
		}
	}
	switch {
	case results != nil:
		return results
	case t.holes != nil:
		return only(h.holed(b))
	case b.Severity.Notifiable():
		return only(resting(h, h.about(b), b).is(Pass, "%s is %s, and has not been lowered here.", h.name(b), b.Severity))
	}
	return nil
}

func afterDowngrade(b *record.Breach) (_ Outcome, sequel string) {
	switch {
	case !b.NotifiedFCAAt.IsZero():
		return Pass, "The notice to the FCA is dated " + b.NotifiedFCAAt.Date().Long() + "."
	case !b.NoNoticeDecidedAt.IsZero():
		return Exception, "The decision not to notify the FCA is dated " + b.NoNoticeDecidedAt.Date().Long() +
			". Ask what changed."
	}
	return Exception, "No notice to the FCA is recorded. Ask what changed."
}
