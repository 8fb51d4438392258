package checks

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A history is all that a check may read: one AR's records or the firm's own, as
// they stood at one place in the log and one moment, and the firm's timeline.
type history struct {
	*timeline
	owner uuid.UUID
	// below is the first entry that is out of sight.
	below int64
	now   time.Time
	today day.Date
	// standIn, if set, takes the place of the newest version of the record with its id.
	standIn record.Record
	// The histories that are made from one share what it has unpacked, so they must stay on one goroutine.
	*unpacked
}

// unpacked are the traces that have been asked for.
type unpacked struct {
	traces map[key]*trace
	// owned are the owner's.
	owned map[*record.Kind][]*trace
}

func (tl *timeline) historyOf(owner uuid.UUID, now time.Time) *history {
	return &history{timeline: tl, owner: owner, below: tl.size, now: now, today: day.Of(now),
		unpacked: &unpacked{map[key]*trace{}, map[*record.Kind][]*trace{}}}
}

// until returns the history as it stood at a moment, with the entries below a seq.
func (h *history) until(below int64, now time.Time) *history {
	return &history{timeline: h.timeline, owner: h.owner, below: below, now: now, today: day.Of(now),
		unpacked: h.unpacked}
}

// with returns the history as it would stand if a record's newest version were r.
func (h *history) with(r record.Record) *history {
	other := *h
	other.standIn = r
	return &other
}

// trace returns that of any record, or nil if it is not in the log.
func (h *history) trace(kind *record.Kind, id uuid.UUID) *trace {
	if t := h.traces[key{kind, id}]; t != nil {
		return t
	}
	if s := h.stubOf(kind, id); s != nil {
		return h.traceFrom(s)
	}
	return nil
}

func (h *history) traceFrom(s *stub) *trace {
	t := h.traces[key{s.kind(), s.id}]
	if t == nil {
		t = h.unpack(s)
		h.traces[t.key] = t
	}
	return t
}

func (h *history) tracesFrom(numbers []stubNumber) []*trace {
	traces := make([]*trace, len(numbers))
	for i, n := range numbers {
		traces[i] = h.traceFrom(h.stubAt(n))
	}
	return traces
}

// traceOf returns the trace of a record that came from the history.
func (h *history) traceOf(r record.Record) *trace { return h.trace(record.KindOf(r), r.Base().ID) }

// tracesOf returns those of the owner's records of a kind, oldest first. The list must not be changed.
func (h *history) tracesOf(kind *record.Kind) []*trace {
	traces, listed := h.owned[kind]
	if !listed {
		traces = h.tracesFrom(h.byOwner[key{kind, h.owner}])
		h.owned[kind] = traces
	}
	return traces
}

// everyTraceOf is [history.tracesOf] for the whole firm and all its ARs.
func (h *history) everyTraceOf(kind *record.Kind) []*trace { return h.tracesFrom(h.byKind[kind]) }

// versionsOf returns those in sight, oldest first.
func (h *history) versionsOf(t *trace) []version {
	seen := t.versions
	for len(seen) > 0 && seen[len(seen)-1].seq >= h.below {
		seen = seen[:len(seen)-1]
	}
	return seen
}

// recordOf returns the newest version in sight, or nil if none could be read.
func (h *history) recordOf(t *trace) record.Record {
	if h.standIn != nil && h.standIn.Base().ID == t.id {
		return h.standIn
	}
	if seen := h.versionsOf(t); len(seen) > 0 {
		return seen[len(seen)-1].record
	}
	return nil
}

// seqOf returns the entry that made a record what it is.
func (h *history) seqOf(r record.Record) int64 {
	seen := h.versionsOf(h.traceOf(r))
	return seen[len(seen)-1].seq
}

// all returns the owner's records of a type, oldest first.
func all[R record.Record](h *history) (records []R) {
	var none R
	for _, t := range h.tracesOf(record.KindOf(none)) {
		if r := h.recordOf(t); r != nil {
			records = append(records, r.(R))
		}
	}
	return records
}

// origin returns the version that gave a field of r its newest value, or nil if it has never had one.
func (h *history) origin(r record.Record, field string) *version {
	f, versions := record.KindOf(r).Field(field), h.versionsOf(h.traceOf(r))
	for i := range slices.Backward(versions) {
		value := f.Of(versions[i].record)
		if i == 0 && !value.IsBlank() || i > 0 && !value.Equal(f.Of(versions[i-1].record)) {
			return &versions[i]
		}
	}
	return nil
}

// actsGone returns what is still known of one action on the owner's records once
// their bodies are gone: its events. since is the last day on which a record that is
// gone was imported, since no event dates what an import brought.
func (h *history) actsGone(action *record.Action) (marks []mark, since day.Date) {
	for _, t := range h.tracesOf(action.Kind()) {
		if t.imported && t.first < h.below && t.versions == nil {
			since = max(since, t.entered)
		}
		for _, gone := range t.holes {
			if gone.seq < h.below && gone.action == action.Name() {
				marks = append(marks, mark{day.Of(gone.from), gone.seq})
			}
		}
	}
	return marks, since
}

// A spell is a time for which something held of an AR, such as its being an introducer.
type spell struct {
	// period begins with the empty date if it has held from the first, and ends today if it still does.
	period
	// opened is the version that began it, and closed the one that ended it, if any has.
	opened, closed *version
}

func (h *history) spells(ar *record.AR, holds func(*record.AR) bool) (spells []spell) {
	versions := h.versionsOf(h.traceOf(ar))
	for i := range versions {
		v, last := &versions[i], len(spells)-1
		running := last >= 0 && spells[last].closed == nil
		switch holding := holds(v.record.(*record.AR)); {
		case holding && i == 0:
			spells = append(spells, spell{period: period{to: h.today}, opened: v})
		case holding && !running:
			spells = append(spells, spell{period: period{v.day(), h.today}, opened: v})
		case !holding && running:
			spells[last].to, spells[last].closed = v.day(), v
		}
	}
	return spells
}

func (s spell) seqs() []int64 {
	if s.closed == nil {
		return []int64{s.opened.seq}
	}
	return []int64{s.opened.seq, s.closed.seq}
}

// wasAppointed reports whether the AR has ever been appointed, even if its date has since been cleared.
func (h *history) wasAppointed(ar *record.AR) bool {
	return ar.EverAppointed() || h.spells(ar, (*record.AR).Supervised) != nil
}
