package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A duty is something that a firm may have kept elsewhere, since the first edition had no
// place for it. Silence about it shows nothing until the firm first records one here.
type duty struct {
	// what names one such record, after "no".
	what string
	kind *record.Kind
	// A record is of the duty if this field of its outline has this value, or any value if that is empty.
	field, value string
}

var (
	dueDiligences    = &duty{"due diligence", record.Approvals, "type", string(record.DueDiligence)}
	extraReviews     = &duty{"review on a trigger", record.Approvals, "type", string(record.TriggeredReview)}
	promotions       = &duty{"promotion", record.Approvals, "type", string(record.Promotion)}
	dutyReports      = &duty{"Consumer Duty report", record.Approvals, "type", string(record.ConsumerDutyReport)}
	arAgreements     = &duty{"agreement with an AR", record.Agreements, "type", string(record.ARAgreement)}
	insurances       = &duty{"indemnity insurance", record.Agreements, "type", string(record.IndemnityInsurance)}
	attestations     = &duty{"attestation", record.Notices, "type", string(record.Attestation)}
	changeNotices    = &duty{"notice of a change", record.Notices, "effectiveOn", ""}
	people           = &duty{"person at an AR", record.People, "function", ""}
	actions          = &duty{"action", record.ActionItems, "dueOn", ""}
	exitSteps        = &duty{"step in an exit", record.ActionItems, "type", string(record.ExitStep)}
	acknowledgements = &duty{"acknowledgement of a complaint", record.ConductEvents, "acknowledgedOn", ""}

	duties = []*duty{dueDiligences, extraReviews, promotions, dutyReports, arAgreements, insurances, attestations,
		changeNotices, people, actions, exitSteps, acknowledgements}
)

// catchUpDays is how long a firm has, from its first record of a duty, to enter the rest of its network's.
const catchUpDays = 90

func (d *duty) matches(value string) bool { return value != "" && (d.value == "" || value == d.value) }

func (d *duty) holds(r record.Record) bool {
	return record.KindOf(r) == d.kind && d.matches(d.kind.Field(d.field).Of(r).Input())
}

// noteDuties keeps the entry in which the firm first recorded each duty.
func (tl *timeline) noteDuties(e *entry) {
	for _, d := range duties {
		if first, noted := tl.firstKept[d]; e.kind == d.kind && (!noted || e.Seq < first.seq) && d.holds(e.after) {
			tl.firstKept[d] = mark{e.day(), e.Seq}
		}
	}
}

// noteDutiesOf does the same for an excerpt, which may lack those entries. It goes by
// the records' newest versions, so its days can be later than those of a whole pass.
func (tl *timeline) noteDutiesOf(v *view.View) error {
	for _, d := range duties {
		first := v.Log.Size
		for r := range v.Outlines(d.kind, uuid.Nil) {
			if d.matches(r.Field(d.field)) {
				first = min(first, r.Seq())
			}
		}
		if first == v.Log.Size {
			continue
		}
		checked, err := v.Log.Entry(first)
		if err != nil {
			return err
		}
		tl.noteDuties(decode(&checked))
	}
	return nil
}

// keptSince returns the day from which silence about a duty means that it was not done, if there is one.
func (h *history) keptSince(d *duty) (since day.Date, kept bool) {
	first, recorded := h.firstKept[d]
	switch {
	case !recorded || first.seq >= h.below:
		return "", false
	case h.intake != nil:
		return h.intake.covers.from, h.intake.covers.to != ""
	}
	return first.on, true
}

// wouldShow reports whether the records would show a duty that fell on a day.
func (h *history) wouldShow(d *duty, on day.Date) bool {
	since, kept := h.keptSince(d)
	return kept && on >= since && (h.intake == nil || on <= h.intake.covers.to)
}

// hasCaughtUp is [history.wouldShow] for a duty that lasts, and so must be entered for every AR at once.
func (h *history) hasCaughtUp(d *duty, on day.Date) bool {
	if h.intake != nil {
		return h.wouldShow(d, min(on, h.intake.covers.to))
	}
	return h.wouldShow(d, on.AddDays(-catchUpDays))
}

// silent is the result for a subject on which a duty's records say nothing, and need not. There
// is none if the firm has never recorded the duty, since [history.neverKept] then speaks for all.
func (h *history) silent(d *duty, s subject, fact string) []Result {
	first, recorded := h.firstKept[d]
	switch {
	case !recorded:
		return nil
	case h.intake != nil:
		return only(s.is(CannotTest, "%s But %s.", fact, h.whyUnseen(period{})))
	}
	return only(s.is(CannotTest, "%s But the firm recorded no %s here until %s, and may have kept it elsewhere.",
		fact, d.what, first.on.Long()))
}

// neverKept says, once for the whole firm, that a check has nothing to go on.
func (h *history) neverKept(d *duty) []Result {
	firm := h.trace(record.Firms, h.tenant)
	if _, recorded := h.firstKept[d]; recorded || firm == nil {
		return nil
	}
	return only(firm.subject().citing(firm.first).is(CannotTest,
		"The firm has recorded no %s here, and may keep that elsewhere. Ask for its records.", d.what))
}

// dutyKeptFrom returns the first day on which the firm kept such a record here, or "" if it is of no duty.
func (h *history) dutyKeptFrom(r record.Record) day.Date {
	// The last that fits is the narrowest. A complaint is not a record of its acknowledgement.
	for _, d := range slices.Backward(duties) {
		if d.kind.Since > record.FirstEdition && d.holds(r) {
			return h.firstKept[d].on
		}
	}
	return ""
}

// ofType returns the owner's records of a duty, oldest first.
func ofType[R record.Record](h *history, d *duty) []R {
	return slices.DeleteFunc(all[R](h), func(r R) bool { return !d.holds(r) })
}
