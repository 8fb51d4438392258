package httpapi_test

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// machines is written out from the requirements, never from the kinds' declarations.
// For each state it gives every verb that is legal, and after ">" the state that it
// leads to. Any other verb of the kind must be refused.
var machines = map[string]map[record.Status]string{
	"ar": {
		"pending-appointment": "update grant activate>active terminate>terminated",
		"active":              "update grant suspend>suspended investigate>under-investigation terminate>terminated",
		"suspended":           "update grant reinstate>active investigate>under-investigation terminate>terminated",
		"under-investigation": "update grant reinstate>active suspend>suspended terminate>terminated",
		"terminated":          "record-exit-letter",
	},
	"breach": {
		"open":           "update notify-fca decide-no-notice decide-no-ico remediate>in-remediation",
		"in-remediation": "update notify-fca decide-no-notice decide-no-ico resolve>resolved",
		"resolved":       "decide-no-ico decide-no-notice-late close>closed",
		"closed":         "decide-no-ico decide-no-notice-late",
	},
	"action": {
		"open":     "update answer>answered close>closed cancel>cancelled",
		"answered": "update send-back>open close>closed cancel>cancelled",
		"closed":   "", "cancelled": "",
	},
	"review": {
		"scheduled":         "start>in-progress cancel>cancelled",
		"in-progress":       "update await-evidence>awaiting-evidence complete>complete cancel>cancelled",
		"awaiting-evidence": "update resume>in-progress cancel>cancelled",
		"cancelled":         "",
		"complete":          "challenge>challenged",
		"challenged":        "reopen>in-progress",
	},
	"mi-return": {
		"draft":     "update discard submit>submitted",
		"submitted": "query>queried accept>accepted",
		"queried":   "query-again accept>accepted",
		"accepted":  "",
	},
	"annual-review": {
		"draft":      "update submit>in-review",
		"in-review":  "sign-off>signed-off reject>rejected",
		"rejected":   "redraft>draft",
		"signed-off": "",
	},
	"smf-holder": {
		"pending-approval": "update approve>approved",
		"approved":         "update activate>active",
		"active":           "update resign>resigned withdraw>withdrawn",
		"resigned":         "",
		"withdrawn":        "",
	},
	"risk":          {"open": "update close>closed", "closed": ""},
	"control":       {"active": "update test retire>retired", "retired": ""},
	"calendar-item": {"scheduled": "update complete>complete cancel>cancelled", "complete": "", "cancelled": ""},
	"rubric":        {"active": "update retire>retired", "retired": ""},
	"user": {
		"invited":     "update reinvite revoke-invitation off-board>off-boarded",
		"active":      "update invite-as-admin reset-password reset-authenticator suspend>suspended off-board>off-boarded",
		"suspended":   "update reinstate>active off-board>off-boarded",
		"off-boarded": "",
	},
}

func TestEveryTransitionLegalAndIllegal(t *testing.T) {
	t.Parallel()
	for _, kind := range record.Kinds() {
		if kind == record.Proposals {
			continue // proposal_test.go has its states.
		}
		equal(t, kind.Name+"'s states in the table", len(machines[kind.Name]), len(kind.Statuses))
		if kind.Statuses == nil {
			continue
		}
		t.Run(kind.Name, func(t *testing.T) {
			w := newWorld(t)
			for from, row := range machines[kind.Name] {
				legal := map[string]record.Status{}
				for cell := range strings.FieldsSeq(row) {
					verb, to, _ := strings.Cut(cell, ">")
					legal[verb] = cmp.Or(record.Status(to), from)
				}
				w.refuseAllBut(legal, w.recordIn(kind.Name, from))
				for verb, to := range legal {
					after := w.decode(kind.Name, w.try(w.recordIn(kind.Name, from), verb).Want(http.StatusOK))
					equal(t, fmt.Sprintf("%s from %s", verb, from), after.Base().Status, to)
				}
			}
			w.admin().Verified()
		})
	}
}

// refuseAllBut tries each other verb, and a PATCH to each state that no legal verb reaches.
func (w *world) refuseAllBut(legal map[string]record.Status, r record.Record) {
	kind, from := record.KindOf(r), r.Base().Status
	reachable := map[record.Status]bool{}
	for _, to := range legal {
		reachable[to] = to != from
	}
	refused := func(what string, reply *harness.Reply) {
		if reply.StatusCode != http.StatusConflict || reply.Refusal().Code != refusal.IllegalTransition {
			w.t.Errorf("%s from %s: got %d, want 409: %s", what, from, reply.StatusCode, reply.Content)
		}
	}
	for _, action := range kind.Actions {
		if _, ok := legal[action.Verb]; !ok && !action.Makes && !action.Indirect {
			refused(action.Verb, w.try(r, action.Verb))
		}
	}
	for _, to := range kind.Statuses {
		if reachable[to] {
			continue
		}
		verb := record.Update
		if i := slices.IndexFunc(kind.Actions, func(a record.Action) bool { return a.To == to && !a.Makes && !a.Indirect }); i >= 0 {
			verb = kind.Actions[i].Verb
		}
		c := w.as(moves[kind.Name+"."+verb].by)
		patch := request{
			world: w, subject: r, verb: verb, method: http.MethodPatch,
			path: harness.Path(r), body: fmt.Sprintf(`{"status":%q}`, to),
		}
		refused("PATCH to "+string(to), patch.send(c, patch.bestToken(c)))
	}
	equal(w.t, "ETag after the refusals", w.admin().Get(harness.Path(r)).Header.Get("ETag"), r.Base().ETag())
}

func TestPatchingAnARToTerminatedIsTerminalAndFinal(t *testing.T) {
	w := newWorld(t)
	const terminate = `{"status":"terminated","reason":"Ceased trading."}`
	w.admin().Patch(w.ar(), terminate).Refused(http.StatusForbidden, refusal.StepUpRequired)
	ar := harness.Decode[*record.AR](w.admin().Patch(w.ar(), terminate, "X-Step-Up-Token",
		w.admin().StepUpFor("ar.terminate", w.ar().ID)).Want(http.StatusOK))
	equal(t, "the event is final", w.only("ar.terminate").Final, true)

	notice := fmt.Sprintf(`{"terminationNotifiedOn":%q}`, ar.TerminatedOn)
	ar = harness.Change(w.admin(), ar, record.Update, notice)
	w.admin().Patch(ar, `{"terminationNotifiedOn":"2020-01-01"}`).Refused(http.StatusConflict, refusal.IllegalTransition)
}

func TestTheFCAIsNotifiedOnceAtTheServersTime(t *testing.T) {
	w := newWorld(t)
	breach := w.breach()
	w.admin().Act(breach, "notify-fca", `{"notifiedFcaAt":"2020-01-01T00:00:00Z"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	breach = harness.Change(w.admin(), breach, "notify-fca", nil)
	equal(t, "notifiedFcaAt", breach.NotifiedFCAAt, record.At(w.Now()))
	w.try(breach, "notify-fca").Refused(http.StatusConflict, refusal.IllegalTransition)
}

func TestAChallengeClosesAfterTenBusinessDays(t *testing.T) {
	w := newWorld(t)
	prompt, late := w.recordIn("review", "complete").(*record.Review), w.recordIn("review", "complete").(*record.Review)
	user, note := w.arUser().Account, moves["review.challenge"].body

	w.Advance(prompt.ChallengeBy().End().Add(-time.Minute).Sub(w.Now()))
	user.SignIn().Act(prompt, "challenge", note).Want(http.StatusOK)
	w.Advance(late.ChallengeBy().End().Add(time.Minute).Sub(w.Now()))
	user.SignIn().Act(late, "challenge", note).Refused(http.StatusConflict, refusal.IllegalTransition)
}

func TestASignOffHoldsTheDirectorTheFRNAndItsStepUp(t *testing.T) {
	w := newWorld(t)
	review := w.recordIn("annual-review", "signed-off").(*record.AnnualReview)
	equal(t, "sign-off", [3]string{review.DirectorName, review.FirmFRN, review.SignOffNotes},
		[3]string{"Example Admin", "990001", "Satisfied."})

	stepUps := w.entries("auth.step-up")
	last := stepUps[len(stepUps)-1]
	equal(t, "stepUpSeq", w.only("annual-review.sign-off").StepUpSeq, last.Seq)
	equal(t, "what the step-up was for", last.Facts.Action+" "+last.Facts.SubjectID.String(), "annual-review.sign-off "+review.ID.String())
}
