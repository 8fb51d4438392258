package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func approvedPerson(h *history, p *record.Person) (results []Result) {
	s, name := h.about(p, "approvedOn", "startedOn"), h.name(p)
	switch {
	case p.NoApproval:
		results = only(s.is(Pass, "%s has a role that the firm says needs no approval.", name))
	case !known(p.StartedOn) || h.lacks(p, "approvedOn"):
		results = only(s.is(CannotTest, "%s lacks a date of starting or of approval.", name))
	case known(p.ApprovedOn) && p.ApprovedOn <= p.StartedOn:
		results = only(s.is(Pass, "%s was approved on %s, and started on %s.", name, p.ApprovedOn.Long(), p.StartedOn.Long()))
	case p.StartedOn > h.today:
	case known(p.ApprovedOn):
		results = only(s.fault("approval").lead("%s started on %s, before the FCA's approval on %s. Short cover may "+
			"be allowed.", name, p.StartedOn.Long(), p.ApprovedOn.Long()))
	default:
		results = only(s.fault("approval").lead("%s started on %s, and no approval by the FCA is recorded.", name,
			p.StartedOn.Long()))
	}
	if p.CeasedOn == "" && (p.Fitness == "not-fit" || p.Competence == "not-competent") {
		results = append(results, h.about(p, "fitness", "competence").fault("unfit").lead(
			"%s was assessed as not fit or not competent, and is still in the role.", name))
	}
	return append(results, h.ceasing(p)...)
}

func (h *history) ceasing(p *record.Person) []Result {
	d := deadline{
		cause: fmt.Sprintf("%s ceased on %s.", h.name(p), long(p.CeasedOn)), act: "notice to the FCA",
		due: p.NoticeDue(h.threshold(ceasingDays)), done: p.FCAToldOn, of: p, field: "fcaToldOn",
	}
	s := h.about(p, "ceasedOn", "fcaToldOn").fault("ceasing")
	switch {
	case d.due == "":
		return nil
	case d.done == "" && h.intake == nil && !h.wouldShow(people, d.due):
		return h.silent(people, s, d.cause+" No notice to the FCA is recorded.")
	}
	return only(h.judge(s, d))
}

// inRoleOn reports whether an approved person held their role on a day.
func inRoleOn(on day.Date) func(*record.Person) bool {
	return func(p *record.Person) bool {
		return !p.NoApproval && p.StartedOn <= on && (p.CeasedOn == "" || p.CeasedOn >= on)
	}
}

func nobodyApproved(h *history, ar *record.AR) []Result {
	if ar.Type != record.FullAR || !ar.Supervised() || slices.ContainsFunc(all[*record.Person](h), inRoleOn(h.today)) {
		return nil
	}
	s := resting(h, h.about(ar), all[*record.Person](h)...)
	fact := fmt.Sprintf("%s is a full AR, and nobody is recorded there in a role that needs approval.", h.name(ar))
	if !h.hasCaughtUp(people, h.today) && (!known(ar.AppointedOn) || !h.wouldShow(people, ar.AppointedOn)) {
		return h.silent(people, s, fact)
	}
	s.graced = h.today <= ar.AppointedOn
	return only(s.lead("%s", fact))
}
