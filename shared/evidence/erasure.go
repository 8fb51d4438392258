package evidence

import (
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Part names one of the two erasable parts of an entry.
type Part uint8

// The erasable parts.
const (
	BodyPart Part = iota
	ClientPart
)

func (p Part) String() string { return [...]string{"body", "client part"}[p] }

// How long the law's erasures must wait, and how far ahead of the verifier's
// clock an event may be dated and still cover anything.
const (
	SweepAfterYears = 7
	PruneAfterYears = 10
	clockAllowance  = 24 * time.Hour
)

// A Ruling says whether a part may be absent.
type Ruling struct {
	Seq  int64
	Part Part
	// CoveredBy is the later event that accounts for the part, or [NoSeq].
	CoveredBy int64
}

// Erasures decides, from event lines alone, which parts may lawfully be absent.
// The verifier asks it about the parts that are missing; the server and the
// replica ask it before they delete one.
//
// Its memory grows with the parts asked about, not with the events observed.
type Erasures struct {
	horizon  time.Time
	asked    []question
	subjects map[subject]*subjectState
	erased   map[uuid.UUID]*int64 // by user: the latest erasure since a question
	prunes   []moment
}

type subject struct {
	kind string
	id   uuid.UUID
}

type moment struct{ seq, micros int64 }

// subjectState follows a subject from the first question about it.
type subjectState struct {
	kind          string
	last          moment
	final         bool
	swept, erased int64
	// newestBody is the question about the subject's newest body, or -1.
	newestBody int
}

type question struct {
	moment
	part        Part
	subject     *subjectState
	actorErased *int64
	// superseded is the seq of the subject's next body, or NoSeq.
	superseded int64
}

// NewErasures returns an Erasures whose clock reads now.
func NewErasures(now time.Time) *Erasures {
	return &Erasures{
		horizon:  now.Add(clockAllowance),
		subjects: map[subject]*subjectState{},
		erased:   map[uuid.UUID]*int64{},
	}
}

// Observe takes the next event, and asks about the given parts of it. Events
// come in seq order. Those that share neither subject nor actor with a part
// asked about, and are not prunes, may be left out.
func (x *Erasures) Observe(e *Event, ask ...Part) {
	key := subject{e.SubjectType, e.SubjectID}
	state := x.subjects[key]
	if !e.At.After(x.horizon) {
		x.noteCover(e, state)
	}
	if state == nil {
		if len(ask) == 0 {
			return
		}
		state = &subjectState{kind: e.SubjectType, swept: NoSeq, erased: NoSeq, newestBody: -1}
		x.subjects[key] = state
	}
	state.last, state.final = moment{e.Seq, e.At.UnixMicro()}, e.Final
	if !e.BodyHash.IsZero() && state.newestBody >= 0 {
		x.asked[state.newestBody].superseded, state.newestBody = e.Seq, -1
	}
	for _, part := range ask {
		q := question{moment: state.last, part: part, subject: state, superseded: NoSeq}
		if part == BodyPart {
			state.newestBody = len(x.asked)
		} else {
			if x.erased[e.ActorUserID] == nil {
				x.erased[e.ActorUserID] = new(NoSeq)
			}
			q.actorErased = x.erased[e.ActorUserID]
		}
		x.asked = append(x.asked, q)
	}
}

func (x *Erasures) noteCover(e *Event, state *subjectState) {
	switch {
	case e.Action == ActionErase && e.SubjectType == SubjectProfile:
		if state != nil {
			state.erased = e.Seq
		}
		if seq := x.erased[e.SubjectID]; seq != nil {
			*seq = e.Seq
		}
	case e.Action == ActionSweep && e.BodyHash.IsZero():
		if state != nil && state.final && yearsApart(state.last.micros, e.At.UnixMicro(), SweepAfterYears) {
			state.swept = e.Seq
		}
	case e.Action == ActionPrune:
		x.prunes = append(x.prunes, moment{e.Seq, e.At.UnixMicro()})
	}
}

// Rulings answers each question so far, in the order asked.
func (x *Erasures) Rulings() iter.Seq[Ruling] {
	return func(yield func(Ruling) bool) {
		for _, q := range x.asked {
			if !yield(Ruling{Seq: q.seq, Part: q.part, CoveredBy: x.cover(q)}) {
				return
			}
		}
	}
}

func (x *Erasures) cover(q question) int64 {
	switch {
	case q.part == BodyPart && q.subject.kind == SubjectLog:
		return NoSeq
	case q.part == BodyPart && q.subject.erased > q.seq:
		return q.subject.erased
	case q.part == ClientPart && *q.actorErased > q.seq:
		return *q.actorErased
	case q.subject.swept > q.seq:
		return q.subject.swept
	}
	// A record's body may be pruned only once a newer one stands in for it.
	after := q.seq
	if q.part == BodyPart && q.subject.kind != SubjectAccess {
		after = q.superseded
		if after == NoSeq {
			return NoSeq
		}
	}
	i, _ := slices.BinarySearchFunc(x.prunes, q, func(prune moment, q question) int {
		if prune.seq > after && yearsApart(q.micros, prune.micros, PruneAfterYears) {
			return 1
		}
		return -1
	})
	if i == len(x.prunes) {
		return NoSeq
	}
	return x.prunes[i].seq
}

// yearsApart counts calendar years. AddDate makes 1 March the anniversary of 29 February.
func yearsApart(earlier, later int64, years int) bool {
	return time.UnixMicro(earlier).UTC().AddDate(years, 0, 0).UnixMicro() <= later
}
