package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A replay puts each write through the rules that the server should have applied.
// It sees an entry before the archive does, so the archive is as the server then stood.
type replay struct {
	archive
	stepUps stepUps
	actions map[string]*record.Action

	// writes counts those replayed, and erased those of them whose bodies are gone.
	writes, erased int64
	bypasses       []bypass
	unknowns       map[string]*unknown
}

// A bypass is a write that the rules refuse.
type bypass struct {
	event  evidence.Event
	faults []string
	seqs   []int64
}

// An unknown is a sort of write for which this program has no rules, with the first few of them.
type unknown struct {
	count int64
	seqs  []int64
}

// maxCited bounds the entries cited for one sort of unknown write.
const maxCited = 20

func newReplay(a archive) replay {
	return replay{archive: a, actions: map[string]*record.Action{}, unknowns: map[string]*unknown{}}
}

func (r *replay) add(v *version) {
	if !v.AboutRecord() {
		r.stepUps.add(v)
		return
	}
	action, cached := r.actions[v.Action]
	if !cached {
		action = record.Named(v.Action)
		r.actions[v.Action] = action
	}
	switch {
	case v.kind == nil:
		r.noteUnknown(v, fmt.Sprintf("the kind of record %.60q", v.SubjectType))
	case v.Action == evidence.ActionSweep && v.BodyHash.IsZero():
		// What a sweep may delete is for verification to judge.
	case v.Action == evidence.ActionSweep:
		r.noteBypass(v, "A sweep only deletes, but this one has a body.")
	case action == nil:
		r.noteUnknown(v, fmt.Sprintf("the action %.60q", v.Action))
	case action.Kind() != v.kind:
		r.noteBypass(v, "That action is for another kind of record.")
	case inUnknownState(v.before()):
		r.noteUnknown(v, "the state of the "+v.kind.Noun())
	default:
		r.write(v, action)
	}
}

// inUnknownState reports whether a newer program's action has left r where no rule here reaches.
func inUnknownState(r record.Record) bool {
	return r != nil && r.Base().Status != "" && !slices.Contains(record.KindOf(r).Statuses, r.Base().Status)
}

func (r *replay) write(v *version, action *record.Action) {
	r.writes++
	if v.erased {
		r.erased++
	}
	if v.unreadable {
		r.noteUnknown(v, "the form of the "+v.kind.Noun())
	}
	actor, standing := r.actor(v, action)
	r.noteBypass(v, standing, r.stepUps.spend(v, action), r.againstRules(v, action, actor), misfiled(v))
}

func (r *replay) noteBypass(v *version, faults ...string) {
	if faults = slices.DeleteFunc(faults, func(fault string) bool { return fault == "" }); len(faults) == 0 {
		return
	}
	seqs := []int64{v.Seq}
	for _, t := range []*trace{v.prior, r.traces[key{record.Users, v.ActorUserID}]} {
		if t != nil {
			seqs = append(seqs, t.seq)
		}
	}
	if v.StepUpSeq >= 0 && v.StepUpSeq < v.Seq {
		seqs = append(seqs, v.StepUpSeq)
	}
	r.bypasses = append(r.bypasses, bypass{*v.Event, faults, seqs})
}

func (r *replay) noteUnknown(v *version, what string) {
	if r.unknowns[what] == nil {
		r.unknowns[what] = new(unknown)
	}
	u := r.unknowns[what]
	if u.count++; u.count <= maxCited {
		u.seqs = append(u.seqs, v.Seq)
	}
}

// byUser is false for the server and its operator, which have no account and no step-up.
func (v *version) byUser() bool {
	return v.ActorRole != string(record.System) && v.ActorRole != string(record.Operator)
}

// actor returns the writer with the powers that they then had, and any fault in their standing.
func (r *replay) actor(v *version, action *record.Action) (_ record.Actor, fault string) {
	claimed := record.Actor{ID: v.ActorUserID, Name: unnamed, Role: record.Role(v.ActorRole), ARID: v.ARID}
	account := r.traces[key{record.Users, v.ActorUserID}]
	switch {
	case !v.byUser():
		return claimed, ""
	case account == nil:
		return claimed, "The log has no such user."
	case account.stale || account.record == nil:
		// The account has been swept, so it may have held a grant.
		claimed.Grants = []string{v.Action}
		return claimed, ""
	}
	user := account.record.(*record.User)
	if profile := r.traces[key{record.Profiles, user.ID}]; profile != nil && profile.record != nil && !profile.stale {
		claimed.Name = profile.record.Title()
	}
	if user.Role != claimed.Role {
		fault = fmt.Sprintf("The user's role was then %s.", user.Role)
	} else if action.Verb != record.AcceptInvitation {
		// Whether auditors may sign in is beside the point: no rule lets one write.
		fault = user.Barred(&record.Firm{AuditorAccess: true}, v.At)
	}
	return user.Actor(claimed.Name), fault
}

// misfiled tests the two members of an event that decide who sees it and when it may be deleted.
func misfiled(v *version) (fault string) {
	switch {
	case v.after != nil && record.Owner(v.after) != v.ARID:
		return "The event is not in the trail of the AR that the record names."
	case v.prior != nil && v.prior.ar != v.ARID:
		return "The event is not in the same AR's trail as the record's previous one."
	case v.after != nil && v.Final && !v.kind.Final(v.after):
		return "The event says that the record is final, which starts its retention period, but it is not."
	case v.after != nil && !v.Final && v.kind.Final(v.after):
		return "The event says that the record is not final, but it is."
	}
	return ""
}
