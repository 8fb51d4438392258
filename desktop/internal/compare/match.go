package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

type subject struct {
	kind string
	id   uuid.UUID
}

func subjectOf(e *evidence.Event) subject { return subject{e.SubjectType, e.SubjectID} }

func isErasure(e *evidence.Event) bool {
	return e.Action == evidence.ActionErase && e.SubjectType == evidence.SubjectProfile ||
		e.Action == evidence.ActionSweep && e.BodyHash.IsZero()
}

// A version is what an entry says, apart from where in its log it says it.
type version struct {
	seq int64
	// These are hashes: act of the event, body of its salted body, and content of
	// that body without its salt, if the body is held.
	act, body, content evidence.Hash
}

func versionOf(c *evidence.Checked) version {
	e := &c.Parsed
	v := version{seq: e.Seq, body: e.BodyHash}
	v.act = evidence.Sum(fmt.Appendf(nil, "%q %q %s %s %s %d %t %t",
		e.Action, e.ActorRole, e.ActorUserID, e.SessionID, e.ARID, e.At.UnixMicro(), e.Final, e.StepUpSeq == evidence.NoSeq))
	if body, err := evidence.ParseBody(c.Body); c.Body != nil && err == nil {
		v.content = evidence.Sum(slices.Concat(body.Data, []byte("\n"), body.Record))
	}
	return v
}

func (v version) equal(other version) bool {
	return v.act == other.act && (v.body == other.body || !v.content.IsZero() && v.content == other.content)
}

// A dispute is a subject whose versions have not all been matched.
type dispute struct {
	subject
	isRecord bool
	// waiting are each side's unmatched versions. If both sides have one, those two conflict.
	waiting [2][]version
}

func (d *dispute) conflicts() bool { return len(d.waiting[our]) > 0 && len(d.waiting[their]) > 0 }

// first returns the seq of the earliest unmatched version, in our log if it has one.
func (d *dispute) first() int64 {
	if len(d.waiting[our]) > 0 {
		return d.waiting[our][0].seq
	}
	return d.waiting[their][0].seq
}

// A matcher pairs off each subject's versions as they arrive, and forgets those that agree.
type matcher map[subject]*dispute

func (m matcher) add(pair [2]*evidence.Checked) {
	for side, entry := range pair {
		if entry == nil || isErasure(&entry.Parsed) {
			continue
		}
		s := subjectOf(&entry.Parsed)
		d := m[s]
		if d == nil {
			d = &dispute{subject: s, isRecord: entry.Parsed.AboutRecord()}
			m[s] = d
		}
		// Once the other log has ended, nothing more can match, so only the first unmatched version is kept.
		if otherEnded := pair[1-side] == nil; d.conflicts() || otherEnded && len(d.waiting[side]) > 0 {
			continue
		}
		d.waiting[side] = append(d.waiting[side], versionOf(entry))
		if d.conflicts() && d.waiting[our][0].equal(d.waiting[their][0]) {
			d.waiting = [2][]version{d.waiting[our][1:], d.waiting[their][1:]}
		}
		if len(d.waiting[our])+len(d.waiting[their]) == 0 {
			delete(m, s)
		}
	}
}

// disputes returns what is left unmatched, conflicts first. Further sign-ins and
// heartbeats on one side are only to be expected, and are left out.
func (m matcher) disputes() []*dispute {
	var conflicts, rest []*dispute
	for _, d := range m {
		if d.conflicts() {
			conflicts = append(conflicts, d)
		} else if d.isRecord {
			rest = append(rest, d)
		}
	}
	bySeq := func(a, b *dispute) int {
		return cmp.Or(cmp.Compare(a.first(), b.first()), len(b.waiting[our])-len(a.waiting[our]))
	}
	slices.SortFunc(conflicts, bySeq)
	slices.SortFunc(rest, bySeq)
	return append(conflicts, rest...)
}
