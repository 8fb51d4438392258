package checks

import (
	"cmp"
	"maps"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A lostFile is an attachment that the firm admits losing, and the first entry to list it.
type lostFile struct {
	subject
	name string
}

func (tl *timeline) noteLostFiles(e *entry) {
	for _, file := range e.files {
		if _, noted := tl.lostFiles[file.SHA256]; !noted && tl.log.Lost(file.SHA256) {
			tl.lostFiles[file.SHA256] = lostFile{e.subject(), file.Name}
		}
	}
}

// reviewPeriod is the reviewer's, or else all the time since the present rules began.
func (h *history) reviewPeriod() period {
	return period{cmp.Or(h.From, record.RegimeStart), cmp.Or(h.To, h.today)}
}

func missingHistory(h *history) (results []Result) {
	for _, kind := range record.Kinds() {
		for _, n := range h.byKind[kind] {
			if s := h.stubAt(n); s.hasHoles {
				results = append(results, h.missingFrom(h.unpack(s))...)
			}
		}
	}
	for _, file := range slices.SortedFunc(maps.Values(h.lostFiles),
		func(a, b lostFile) int { return cmp.Compare(a.name, b.name) }) {
		results = append(results, file.is(CannotTest, "The firm admits losing the attachment %s.", quoted(file.name)))
	}
	for _, loss := range h.log.Losses {
		if beyond := loss.Abandoned.Size - loss.Seq; beyond > 0 {
			results = append(results, h.aboutLog().citing(loss.Seq).is(CannotTest, "In entry %s the firm admits "+
				"losing %s altogether, saying %s. Nothing shows what was in them.", evidence.Number(loss.Seq),
				evidence.Count(beyond, "entry", "entries"), quoted(loss.Reason)))
		}
	}
	if results == nil && h.size > 0 {
		return only(h.aboutLog().citing(0, h.size-1).is(Pass,
			"No record is lost, and no version in force %s has been deleted.", h.reviewPeriod()))
	}
	return results
}

func (h *history) missingFrom(t *trace) (results []Result) {
	var lost, pruned, swept []int64
	for _, gone := range t.holes {
		inForce := period{day.Of(gone.from), day.Of(gone.from)}
		if !gone.until.IsZero() {
			inForce.to = day.Of(gone.until)
		}
		switch {
		case gone.lost:
			lost = append(lost, gone.seq)
		case t.kind == record.Profiles || inForce.within(h.reviewPeriod()).isEmpty():
			// A person has a right to the erasure of a profile, at any time.
		case t.versions != nil:
			pruned = append(pruned, gone.seq)
		default:
			swept = append(swept, gone.seq)
		}
	}
	s, name := t.subject(), h.nameOf(t)
	if lost != nil {
		results = append(results, s.citing(lost...).is(CannotTest,
			"%s has %s that the firm admits losing. What they said cannot be tested.",
			name, evidence.Count(len(lost), "version", "versions")))
	}
	if pruned != nil {
		results = append(results, s.citing(pruned...).citing(t.versions[0].seq).lead(
			"%s has %s pruned that had been in force during the review period, %s. An edit lets an old version be "+
				"deleted at once, and the checks cannot see what it said. Ask for it.",
			name, evidence.Count(len(pruned), "version", "versions"), h.reviewPeriod()))
	}
	if swept != nil {
		results = append(results, s.citing(swept...).is(CannotTest,
			"%s was deleted after its retention period, but falls in the review period.", name))
	}
	return results
}

func (h *history) holed(r record.Record) Result {
	return h.about(r).is(CannotTest, "%s has versions that have been deleted or lost.", h.name(r))
}
