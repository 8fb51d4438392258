package checks

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A timeline is what one pass over the log leaves for the checks: every record's
// history, the firm's settings over time, and what the replay found. Once the pass has
// ended it never changes, so ARs can be tested side by side.
type timeline struct {
	*archive
	Options
	log    evidence.State
	tenant uuid.UUID
	// size is the number of entries, and began the day of the first.
	size  int64
	began day.Date
	// isExcerpt means that only some entries are added, so that no write can be replayed.
	isExcerpt bool

	// parts are the tests of records, as [partsOf] gives them.
	parts      []Check
	settings   due.Settings
	arNames    map[uuid.UUID]string
	replay     replay
	signatures signatures
	// lastAct is the newest write by a user, which any write by the server that follows it is put down to.
	lastAct origin

	reweighed reweighing
	// lifts are by AR.
	lifts  map[uuid.UUID][]lift
	scores []testedScore
	// lostFiles are the attachments that the firm admits losing, by their hash.
	lostFiles map[evidence.Hash]lostFile

	terminated map[string][]*record.AR
	// firstActions has the first action that follows from each approval, if any does.
	firstActions map[uuid.UUID]uuid.UUID
	// firstKept has the entry in which the firm first recorded each duty.
	firstKept map[*duty]mark
	// highSpells are by AR, and failings by file review.
	highSpells map[uuid.UUID][]highSpell
	failings   map[uuid.UUID]failing

	// intake is nil for a firm's own log. openQueries counts an intake's by register.
	intake      *intake
	openQueries map[string]int
}

func newTimeline(log evidence.State, size int64, options Options, reread func(int64) (evidence.Checked, error)) *timeline {
	a := newArchive(reread)
	return &timeline{
		archive: a, Options: options, log: log, tenant: log.Keys.Current().Tenant(), size: size, replay: newReplay(a),
		parts: partsOf(All), lifts: map[uuid.UUID][]lift{}, lostFiles: map[evidence.Hash]lostFile{},
		firstKept: map[*duty]mark{}, highSpells: map[uuid.UUID][]highSpell{}, failings: map[uuid.UUID]failing{},
		arNames: map[uuid.UUID]string{},
	}
}

// add takes the next entry of the log that is [tested].
func (tl *timeline) add(e *entry) error {
	if tl.began == "" {
		tl.began = e.day()
	}
	if err := tl.recall(e); err != nil {
		return err
	}
	if e.after != nil {
		tl.noteDuties(e)
	}
	if ar, ok := e.after.(*record.AR); ok {
		tl.arNames[ar.ID] = ar.Title()
	}
	if tl.intake != nil {
		tl.addDelivered(e)
		return nil
	}
	lost := e.absent && tl.log.LostEntry(e.Seq)
	flawed := e.flaw.what != ""
	if !tl.isExcerpt || !e.AboutRecord() {
		flawed = tl.replay.add(e, lost)
	}
	if !tl.isExcerpt {
		tl.signatures.add(e, tl.replay.actions[e.Action])
	}
	if e.kind == nil {
		return nil
	}
	tl.noteLostFiles(e)
	switch r := e.after.(type) {
	case *record.Review:
		tl.noteReviewScore(e, r)
		tl.noteFindings(e, r)
	case *record.RiskScore:
		tl.noteLift(e, r)
		tl.noteBand(e, r)
		tl.noteRiskScore(e, r)
	}
	if e.kind == record.Firms && e.SubjectID == tl.tenant {
		tl.noteWeights(e)
		if firm, readable := e.after.(*record.Firm); readable {
			tl.settings.Add(e.At, firm)
		}
	}
	s := tl.file(e, tl.actBehind(e), lost)
	s.flawed, s.status = s.flawed || flawed, tl.terms.number(string(tl.replay.statusAfter(e)))
	return nil
}

// noteLatest works out what the tests need of the records as they now stand.
func (tl *timeline) noteLatest() {
	tl.countOpenQueries()
	tl.noteTerminated()
	tl.noteFirstActions()
}

// actBehind puts a change that the server copied from the entry just before down to that entry's author.
func (tl *timeline) actBehind(e *entry) origin {
	if !e.byUser() && e.prior != nil && tl.lastAct.seq == e.Seq-1 {
		return tl.lastAct
	}
	from := originOf(e)
	if e.byUser() {
		tl.lastAct = from
	}
	return from
}

// firstDayOf returns the first day on which the log could hold what an edition added.
func (tl *timeline) firstDayOf(edition record.Edition) day.Date {
	return max(tl.began, tl.replay.upgraded[edition].on)
}

func (tl *timeline) isSecondEdition(seq int64) bool {
	upgrade, made := tl.replay.upgraded[record.SecondEdition]
	return made && seq > upgrade.seq
}

func (tl *timeline) arName(id uuid.UUID) string {
	if id == uuid.Nil {
		return "the firm itself"
	}
	return cmp.Or(tl.arNames[id], "an unnamed AR")
}

// name returns a record as a sentence begins with it.
func (tl *timeline) name(r record.Record) string {
	at := tl.arName(record.About(r))
	switch r := r.(type) {
	case *record.AR:
		return at
	case *record.ConductEvent:
		sort := strings.Replace(words(r.Type), "other", "conduct event", 1)
		return fmt.Sprintf("The %s of %s at %s", sort, long(r.OccurredAt.Date()), at)
	case *record.AnnualReview:
		if r.CycleYear == 0 {
			return "An undated annual review of " + at
		}
		return fmt.Sprintf("The %d annual review of %s", r.CycleYear, at)
	case *record.MIReturn:
		return fmt.Sprintf("The %s return of %s", r.Period(), at)
	case *record.Review:
		if r.CaseRef == "" {
			return "A file review at " + at
		}
		return fmt.Sprintf("The review of case %s at %s", r.CaseRef, at)
	case *record.Firm:
		return "The firm's own record"
	case *record.Person:
		if profile := tl.latest(record.Profiles, r.ID); profile != nil && !r.Erased {
			return fmt.Sprintf("%s (%s at %s)", profile.Title(), r.Function, at)
		}
		return fmt.Sprintf("%s (%s at %s)", cmp.Or(r.Name, "A person"), r.Function, at)
	case *record.Approval:
		return fmt.Sprintf("“%s” (%s, for %s)", r.Heading, words(r.Type), at)
	}
	name := fmt.Sprintf("The %s “%s”", record.KindOf(r).Noun(), r.Title())
	if record.KindOf(r).OfAR && !tl.lacks(r, "arId") {
		name += " at " + at
	}
	return name
}

// nameOf is [timeline.name] for a record that may have no version left.
func (tl *timeline) nameOf(t *trace) string {
	switch r := tl.latest(t.kind, t.id); {
	case r != nil:
		return tl.name(r)
	case t.kind.OfAR:
		return fmt.Sprintf("The %s first entered on %s at %s", t.kind.Noun(), t.entered.Long(), tl.arName(t.owner))
	}
	return fmt.Sprintf("The %s first entered on %s", t.kind.Noun(), t.entered.Long())
}

// author names who made an entry, by the name and role that they then had.
func (h *history) author(from origin) string {
	if from.user == uuid.Nil {
		return "the " + words(from.role)
	}
	var then, since string
	if profile := h.trace(record.Profiles, from.user); profile != nil {
		for _, v := range profile.versions {
			since = v.record.Title()
			if v.seq < from.seq || then == "" {
				then = since
			}
		}
	}
	if then != since {
		return fmt.Sprintf("%s (%s, since renamed %s)", then, from.role, since)
	}
	return fmt.Sprintf("%s (%s)", cmp.Or(then, "an unnamed user"), from.role)
}
