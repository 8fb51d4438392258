package papers

import (
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// A Matter is an exception or a lead, with what the reviewer has made of it.
type Matter struct {
	// ID comes from the check, the subject and the entries, so it is the same on every
	// computer, and changes when the evidence does.
	ID uuid.UUID
	checks.Result
	// Disposition is nil while the matter is open.
	Disposition *Disposition
	// Earlier, if the matter has reopened, is the disposition that no longer holds.
	Earlier *Disposition
}

// Open reports whether the matter is still to be disposed of.
func (m Matter) Open() bool { return m.Disposition == nil }

// Status says where the matter stands.
func (m Matter) Status() string {
	switch {
	case !m.Open():
		return m.Disposition.Decision.Label()
	case m.Earlier != nil:
		return "Reopened"
	}
	return "Open"
}

// Matters returns the exceptions and leads among the results of checking log, in their order.
// If the results have any of one check on one subject, they must have all.
func (c *Contents) Matters(log replica.Log, results checks.Results) ([]Matter, error) {
	ids, err := MatterIDs(log, results)
	if err != nil {
		return nil, err
	}
	return c.MattersWith(ids, results), nil
}

// MatterIDs returns the id of each exception and lead among the results. It reads an entry for each.
func MatterIDs(log replica.Log, results checks.Results) (ids []uuid.UUID, err error) {
	hashes, err := hashesOfLastCited(log, results)
	if err != nil {
		return nil, err
	}
	raised := map[uuid.UUID]bool{}
	for r := range results.With(checks.Exception) {
		id := matterID(r, hashes[lastCited(r)])
		// The same entries may show several faults.
		for raised[id] {
			id = uuid.NewSHA1(id, nil)
		}
		raised[id] = true
		ids = append(ids, id)
	}
	return ids, nil
}

// MattersWith is [Contents.Matters] for results whose [MatterIDs] are known.
func (c *Contents) MattersWith(ids []uuid.UUID, results checks.Results) []Matter {
	matters, raised := slices.Grow([]Matter(nil), len(ids)), make(map[uuid.UUID]bool, len(ids))
	for r := range results.With(checks.Exception) {
		id := ids[len(matters)]
		matters, raised[id] = append(matters, Matter{ID: id, Result: r}), true
	}
	type subject struct {
		check string
		id    uuid.UUID
	}
	standing, lapsed := map[uuid.UUID]*Disposition{}, map[subject]*Disposition{}
	for i := range c.Dispositions {
		d, about := &c.Dispositions[i], subject{c.Dispositions[i].Check, c.Dispositions[i].Subject}
		if _, exists := c.Item(d.Finding); raised[d.ID] && (exists || d.Decision != IntoFinding) {
			standing[d.ID] = d
		} else if last := lapsed[about]; last == nil || c.Stamp(d.ID).At.After(c.Stamp(last.ID).At) {
			lapsed[about] = d
		}
	}
	for i := range matters {
		m := &matters[i]
		if m.Disposition = standing[m.ID]; m.Open() {
			m.Earlier = lapsed[subject{m.Check, m.SubjectID}]
		}
	}
	return matters
}

// matterID rests on the hash of the last entry cited, which the chain ties to all before it.
func matterID(r checks.Result, last evidence.Hash) uuid.UUID {
	return uuid.NewSHA1(r.SubjectID, fmt.Appendf(nil, "%s %t %d %x", r.Check, r.Lead, r.Seqs, last[:]))
}

func lastCited(r checks.Result) int64 {
	if len(r.Seqs) == 0 {
		return evidence.NoSeq
	}
	return slices.Max(r.Seqs)
}

// hashesOfLastCited reads the entries in the order of the log, which is several times quicker than one by one.
func hashesOfLastCited(log replica.Log, results checks.Results) (map[int64]evidence.Hash, error) {
	hashes := map[int64]evidence.Hash{}
	for r := range results.With(checks.Exception) {
		hashes[lastCited(r)] = evidence.Hash{}
	}
	delete(hashes, evidence.NoSeq)
	for entry, err := range log.Pick(slices.Sorted(maps.Keys(hashes))...) {
		if err != nil {
			return nil, err
		}
		hashes[entry.Parsed.Seq] = entry.Hash
	}
	return hashes, nil
}
