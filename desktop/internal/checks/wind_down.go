package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/record"
)

// windDown tests an AR that has gone. A step that is overdue is an overdue action like any other.
func windDown(h *history, ar *record.AR) []Result {
	if ar.Status != record.Terminated || !h.wasAppointed(ar) || !known(ar.TerminatedOn) {
		return nil
	}
	steps := slices.DeleteFunc(ofType[*record.ActionItem](h, exitSteps),
		func(a *record.ActionItem) bool { return a.Status == record.Cancelled })
	s := resting(h, h.about(ar, "terminatedOn", "terminationToldOn"), steps...)
	cause, shown := fmt.Sprintf("%s was terminated on %s", h.name(ar), ar.TerminatedOn.Long()), h.wouldShow(exitSteps, ar.TerminatedOn)
	var faults []Result
	if ar.TerminationToldOn > ar.TerminatedOn {
		faults = append(faults, s.fault("told").lead("%s, and was told in writing only on %s.", cause, long(ar.TerminationToldOn)))
	}
	s.graced = h.today <= ar.TerminatedOn
	if shown && ar.TerminationToldOn == "" && !h.lacks(ar, "terminationToldOn") {
		faults = append(faults, s.fault("told").lead("%s, and nothing shows that it was told in writing.", cause))
	}
	if shown && len(steps) == 0 {
		faults = append(faults, s.fault("steps").lead("%s, with no step recorded for its open cases and customers.", cause))
	}
	switch {
	case faults != nil:
		return faults
	case len(steps) == 0 || ar.TerminationToldOn == "":
		return h.silent(exitSteps, s, cause+", and its letter or the steps of its exit are not recorded.")
	}
	return only(s.is(Pass, "%s. It was told on %s, and the steps of its exit are recorded.", cause, long(ar.TerminationToldOn)))
}
