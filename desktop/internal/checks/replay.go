package checks

import (
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A replay puts each write through the rules that the server should have applied.
// It sees an entry before the archive does, so the archive is as the server then stood.
type replay struct {
	*archive
	stepUps       stepUps
	secondSigners secondSigners
	actions       map[string]*record.Action
	// change is handed to each action's hook in turn. It is large, so there is only one.
	change record.Change
	// edition is the one in force, and upgraded has the entry with which each came in.
	edition  record.Edition
	upgraded map[record.Edition]mark

	// writes counts those replayed. The bodies of some were lawfully erased, and of some lost.
	writes, erased, lost int64
	bypasses             []bypass
	flawed               map[subjectKey]*flawed
}

// A bypass is a write that the rules refuse.
type bypass struct {
	subject
	origin  origin
	action  string
	at      time.Time
	reasons []string
}

func newReplay(a *archive) replay {
	r := replay{
		archive: a, actions: map[string]*record.Action{}, flawed: map[subjectKey]*flawed{},
		secondSigners: newSecondSigners(), edition: record.FirstEdition, upgraded: map[record.Edition]mark{},
	}
	for _, kind := range record.Kinds() {
		for i := range slices.Backward(kind.Actions) {
			r.actions[kind.Actions[i].Name()] = &kind.Actions[i]
			if abridged := kind.Actions[i].Abridged(); abridged != nil {
				r.actions[abridged.Name()] = abridged
			}
		}
	}
	return r
}

// add replays an entry, and reports whether it is invalid or cannot be read.
func (r *replay) add(e *entry, lost bool) (flawed bool) {
	action := r.actions[e.Action]
	switch {
	case !e.AboutRecord():
		return r.noteFlaws(e, e.flaw, r.event(e))
	case e.kind == nil:
		return r.noteFlaws(e, flaw{fmt.Sprintf("This program does not know the kind of record %.60q.", e.SubjectType),
			record.Lookup(e.SubjectType) == nil})
	case e.Action == evidence.ActionSweep && e.BodyHash.IsZero():
		// What a sweep may delete is for verification to judge.
	case e.Action == evidence.ActionSweep:
		r.noteBypass(e, "A sweep only deletes, but this one has a body.")
	case action == nil:
		return r.noteFlaws(e, e.flaw, unknownAction(e))
	case action.Kind() != e.kind:
		r.noteBypass(e, "That action is for another kind of record.")
	case inUnknownState(e.before):
		return r.noteFlaws(e, e.flaw, flaw{fmt.Sprintf("This program does not know the state %.60q.",
			e.before.Base().Status), true})
	default:
		return r.write(e, action, lost)
	}
	return r.noteFlaws(e, e.flaw)
}

func unknownAction(e *entry) flaw {
	return flaw{fmt.Sprintf("This program does not know the action %.60q.", e.Action), true}
}

// event takes an entry about access or the log.
func (r *replay) event(e *entry) flaw {
	switch {
	case r.actions[e.Action] != nil || e.Action == evidence.ActionSweep:
		return flaw{what: fmt.Sprintf("The action %q changes a record, but is filed under %q.", e.Action, e.SubjectType)}
	case !record.IsEvent(e.Action):
		return unknownAction(e)
	case e.Action == record.ActionUpgrade:
		return r.upgrade(e)
	}
	r.stepUps.add(e)
	return flaw{}
}

func (r *replay) upgrade(e *entry) flaw {
	// If the entry's body is lost, the later rules are the kinder guess, since an edition only adds.
	to := record.Upgrade{Edition: max(r.edition, record.LatestEdition)}
	switch {
	case e.absent:
	case json.Unmarshal(e.data, &to) != nil || e.byUser():
		return flaw{what: "An upgrade of the rules is not the server's own, or does not say to which edition."}
	case to.Edition < r.edition:
		r.noteBypass(e, fmt.Sprintf("The edition of the rules only rises, but it goes from %d to %d.", r.edition, to.Edition))
		return flaw{}
	}
	if to.Edition > r.edition {
		r.edition, r.upgraded[to.Edition] = to.Edition, mark{e.day(), e.Seq}
	}
	if r.edition > record.LatestEdition {
		return flaw{fmt.Sprintf("It moves to edition %d of the rules, and this program knows only up to %d.", r.edition,
			record.LatestEdition), true}
	}
	return flaw{}
}

// inUnknownState reports whether a newer program's action has left r where no rule here reaches.
func inUnknownState(r record.Record) bool {
	return r != nil && r.Base().Status != "" && !slices.Contains(record.KindOf(r).Statuses, r.Base().Status)
}

func (r *replay) write(e *entry, action *record.Action, lost bool) (flawed bool) {
	r.writes++
	if lost {
		r.lost++
	} else if e.absent {
		r.erased++
	}
	actor, unfit := r.actor(e, action)
	refused, flaws := r.againstRules(e, action, actor)
	r.noteBypass(e, unfit, r.stepUps.spend(e, action), refused, r.misfiled(e), r.secondSigned(e, action, actor))
	if action.Since > r.edition {
		flaws = append(flaws, r.tooEarly(fmt.Sprintf("The action %q", e.Action)))
	}
	return r.noteFlaws(e, append(flaws, e.flaw)...)
}

func (r *replay) noteBypass(e *entry, reasons ...string) {
	reasons = slices.DeleteFunc(reasons, func(reason string) bool { return reason == "" })
	if len(reasons) == 0 {
		return
	}
	s := e.subject()
	for _, earlier := range []*stub{e.prior, r.stubOf(record.Users, e.ActorUserID)} {
		if earlier != nil {
			s = s.citing(int64(earlier.newest))
		}
	}
	if e.StepUpSeq >= 0 && e.StepUpSeq < e.Seq {
		s = s.citing(e.StepUpSeq)
	}
	r.bypasses = append(r.bypasses, bypass{s, originOf(e), e.Action, e.At, slices.Clone(reasons)})
}

// byUser is false for the server and its operator, which have no account and no step-up.
func (e *entry) byUser() bool {
	return e.ActorRole != string(record.System) && e.ActorRole != string(record.Operator)
}

// actor returns the writer with the powers that they then had, and why they could not write at all, if so.
func (r *replay) actor(e *entry, action *record.Action) (_ record.Actor, fault string) {
	claimed := record.Actor{ID: e.ActorUserID, Name: unnamed, Role: record.Role(e.ActorRole), ARID: e.ARID}
	account := r.stubOf(record.Users, e.ActorUserID)
	user, held := r.current(account).(*record.User)
	switch {
	case !e.byUser():
		return claimed, ""
	case account == nil:
		return claimed, "The log has no such user."
	case !held:
		// The account has been swept, so it may have held a grant.
		claimed.Grants = []string{e.kind.Name + "." + action.Verb}
		return claimed, ""
	}
	if profile := r.currentOf(record.Profiles, user.ID); profile != nil {
		claimed.Name = profile.Title()
	}
	if user.Role != claimed.Role {
		fault = fmt.Sprintf("The user's role was then %s.", user.Role)
	} else if action.Verb != record.AcceptInvitation {
		// Whether auditors may sign in is beside the point: no rule lets one write.
		fault = user.Barred(&record.Firm{AuditorAccess: true}, e.At)
	}
	return user.Actor(claimed.Name), fault
}
