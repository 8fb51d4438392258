package checks

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

func supervisionGap(h *history, ar *record.AR) []Result {
	if !h.wasAppointed(ar) {
		return nil
	}
	tenure, dated := h.tenure(ar)
	if !dated {
		return only(h.undatedTenure(ar))
	}
	reviews, importsGone := h.fileReviews()
	kept, returns := h.kept(ar).since(importsGone), h.returns()
	seen := tenure.within(kept)
	results := slices.Concat(h.lateReturns(ar), h.earlyReturns(ar, returns), h.nilBusiness(ar, returns))
	undated := lacking[*record.Review](h, "completedAt")
	for _, g := range gaps(tenure, reviews) {
		switch {
		case !h.lapsed(g.period, kept, h.threshold(fileReviewMonths)):
		case undated != nil:
			results = append(results, h.about(ar).citing(undated...).is(CannotTest,
				"%s has no file review dated %s, but has one whose date was not supplied.", h.name(ar), g.within(kept)))
		default:
			results = append(results, h.about(ar).citing(g.seqs...).fault("after entry %d", g.after).lead(
				"%s had no file review completed %s. Ask how its files were checked.", h.name(ar), g.within(kept)))
		}
	}
	if results == nil && !seen.isEmpty() {
		s := resting(h, h.about(ar), returns...).citing(seqsOf(reviews)...)
		s.Imported = false // The period tested is the one since any import.
		results = only(s.is(Pass, "%s has no gap in its returns or file reviews %s.", h.name(ar), seen))
	}
	if tenure.from < seen.from || seen.isEmpty() && !tenure.isEmpty() {
		results = append(results, h.about(ar, "appointedOn").is(CannotTest, "%s was appointed on %s, but %s. Ask for the rest.",
			h.name(ar), tenure.from.Long(), h.whyUnseen(kept)))
	}
	return results
}

// completions returns a review as it stood each time that it was completed, even if it was later reopened.
func (h *history) completions(t *trace) (found []version) {
	var last record.Time
	for _, v := range h.versionsOf(t) {
		if at := v.record.(*record.Review).CompletedAt; !at.IsZero() && at != last {
			found, last = append(found, v), at
		}
	}
	return found
}

// fileReviews marks every completion in which something was checked. See [history.actsGone] for since.
func (h *history) fileReviews() (marks []mark, since day.Date) {
	marks, since = h.actsGone(record.Reviews.Action("complete"))
	for _, t := range h.tracesOf(record.Reviews) {
		for _, v := range h.completions(t) {
			if r := v.record.(*record.Review); r.Score != nil || r.Imported {
				marks = append(marks, mark{r.CompletedAt.Date(), v.seq})
			}
		}
	}
	return marks, since
}

// lateReturns asks for each return that has fallen due. One that came late stays a lead.
func (h *history) lateReturns(ar *record.AR) (results []Result) {
	registered := *ar
	registered.CreatedAt = record.At(h.traceOf(ar).entered.Start())
	if h.intake != nil {
		registered.CreatedAt = record.Time{}
	}
	made, gone := h.returnsMade()
	s := h.about(ar)
	var missing, late, untold []string
	for _, owed := range slices.Backward(due.Quarters(h.settings.FirmAt, &registered, h.today)) {
		first, submitted := made[owed.Quarter]
		switch {
		case owed.By >= h.today, submitted && first.SubmittedAt.Date() <= owed.By:
		case submitted:
			s = s.citing(h.seqOf(first)).fault("%s", owed.Quarter)
			late = append(late, fmt.Sprintf("%s (due %s, made %s)", owed.Quarter, owed.By.Long(),
				first.SubmittedAt.Date().Long()))
		case h.intake != nil && (owed.Quarter.First() < h.kept(ar).from || owed.By > h.kept(ar).to):
		case len(gone) > 0 && gone[len(gone)-1].entered >= owed.Quarter.First():
			// Each return that is gone can stand for one quarter, and no more.
			gone, untold = gone[:len(gone)-1], append(untold, owed.Quarter.String())
		default:
			s = s.fault("%s", owed.Quarter)
			missing = append(missing, fmt.Sprintf("%s (due %s)", owed.Quarter, owed.By.Long()))
		}
	}
	if said := slices.Concat(listing("has made no MI return for", missing),
		listing("was late with its MI return for", late)); said != nil {
		results = append(results, s.lead("%s %s. Ask how the firm followed that up.", h.name(ar), strings.Join(said, ", and ")))
	}
	if untold != nil {
		results = append(results, h.about(ar).is(CannotTest, "%s %s, but as many returns have been deleted or lost.",
			h.name(ar), listing("has no MI return here for", untold)[0]))
	}
	return results
}

// listing words quarters that were gathered newest first, or returns nothing for none.
func listing(lead string, quarters []string) []string {
	if quarters == nil {
		return nil
	}
	slices.Reverse(quarters)
	return []string{lead + " " + strings.Join(quarters, ", ")}
}

// returnsMade gives each quarter's first submitted return, and the traces of those that are gone.
func (h *history) returnsMade() (made map[day.Quarter]*record.MIReturn, gone []*trace) {
	made = map[day.Quarter]*record.MIReturn{}
	for _, t := range h.tracesOf(record.MIReturns) {
		m, readable := h.recordOf(t).(*record.MIReturn)
		switch {
		case readable && m.Status != record.Draft:
			if made[m.Period()] == nil {
				made[m.Period()] = m
			}
		case t.first < h.below && t.holes != nil && t.status != record.Draft:
			gone = append(gone, t)
		}
	}
	return made, gone
}

// nilBusiness finds each long, unbroken run of nil returns. A reason is quoted, and does not silence it.
func (h *history) nilBusiness(ar *record.AR, returns []*record.MIReturn) (results []Result) {
	var runs [][]*record.MIReturn
	var next day.Quarter
	for _, m := range returns {
		if !isNil(m) || lacksBusiness(m) {
			continue
		}
		if runs == nil || m.Period() != next {
			runs = append(runs, nil)
		}
		runs[len(runs)-1], next = append(runs[len(runs)-1], m), m.Period().Add(1)
	}
	for _, run := range runs {
		if len(run) < h.threshold(nilQuarters) {
			continue
		}
		s := resting(h, h.about(ar), run...)
		var reasons []string
		for _, m := range run {
			s = s.fault("nil in %s", m.Period())
			if reason := cell.Clean(m.NilReason); reason != "" && !slices.Contains(reasons, quoted(reason)) {
				reasons = append(reasons, quoted(reason))
			}
		}
		why := "gave no reason"
		if reasons != nil {
			why = "said " + strings.Join(reasons, " and ")
		}
		results = append(results, s.lead("%s reported no business from %s to %s, and %s. Ask why it is still appointed.",
			h.name(ar), run[0].Period(), run[len(run)-1].Period(), why))
	}
	return results
}
