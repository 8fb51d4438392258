package checks

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Fingerprint is that of a user's key, as the user gave it to the reviewer.
type Fingerprint struct {
	User uuid.UUID
	Text string
}

// signatures follow the countersignatures, and the acts that most need one.
type signatures struct {
	audit    countersign.Audit
	terminal []terminalAct
}

type terminalAct struct {
	subject
	origin origin
	action *record.Action
	at     time.Time
}

// add takes the next entry. action is nil unless it is a write that this program knows.
func (s *signatures) add(e *entry, action *record.Action) {
	s.audit.Add(&evidence.Checked{Parsed: e.Event, Hash: e.hash, Entry: evidence.Entry{Body: e.signing}})
	// The two halves of what takes two people matter as much as a terminal action.
	isHalf := e.kind == record.Proposals && e.prior == nil || e.needsTwo
	if action != nil && (action.Terminal || isHalf) && e.byUser() {
		s.terminal = append(s.terminal, terminalAct{e.subject(), originOf(e), action, e.At})
	}
}

func countersignatures(h *history) (results []Result) {
	report := h.signatures.audit.Finish()
	for _, f := range report.Findings {
		results = append(results, aboutUser(f.User, f.Seqs...).is(Exception, "%s It is in the name of %s.", f,
			h.userName(f.User)))
	}
	results = slices.Concat(results, h.unsignedActs(report), h.keyResults(report))
	if report.Signed > 0 && report.Findings == nil {
		results = append(results, h.aboutLog().citing(0, h.size-1).is(Pass,
			"No countersignature is false. They cover %s, and leave %s by users who had a key as the server's word only.",
			evidence.Count(report.Signed, "act", "acts"), evidence.Number(report.Unsigned)))
	}
	return results
}

func (h *history) unsignedActs(report countersign.Report) (results []Result) {
	var untested []int64
	for _, act := range h.signatures.terminal {
		switch report.ProofOf(act.origin.user, act.origin.seq) {
		case countersign.Unsigned:
			results = append(results, act.lead("Entry %s (%s, by %s on %s) is the server's word only, though that user "+
				"had enrolled a key. Ask them whether they made it: an older program signs nothing.",
				evidence.Number(act.origin.seq), act.action.Name(), h.author(act.origin), day.Clock(act.at)))
		case countersign.NoKey, countersign.Unknown:
			untested = append(untested, act.origin.seq)
		}
	}
	// A log of the first edition could hold no key at all.
	if n := len(untested); n > 0 && h.replay.edition > record.FirstEdition {
		results = append(results, h.aboutLog().citing(untested[0], untested[n-1]).is(CannotTest,
			"%s the server's word only: the user had no key, or the countersignature has been pruned or lost.",
			evidence.Count(n, "terminal action is", "terminal actions are")))
	}
	return results
}

// keyResults says, for each key that no other endorses, what shows that it is its user's own.
func (h *history) keyResults(report countersign.Report) (results []Result) {
	unmatched := slices.Clone(h.Fingerprints)
	signed := map[*countersign.Enrolment]int64{}
	compared := map[*countersign.Enrolment]bool{}
	for _, key := range report.Keys.All {
		signed[key.Root()] += report.SignedBy(key)
		given := Fingerprint{key.User, key.Key.Fingerprint()}
		compared[key] = slices.Contains(h.Fingerprints, given)
		unmatched = slices.DeleteFunc(unmatched, func(f Fingerprint) bool { return f == given })
	}
	for _, key := range report.Keys.All {
		s := aboutUser(key.User, key.Seq)
		which := fmt.Sprintf("The key %s, enrolled for %s on %s,", key.Key.Fingerprint(), h.userName(key.User),
			day.Of(key.At).Long())
		restsOnIt := evidence.Count(signed[key], "act rests", "acts rest") + " on it."
		switch {
		case compared[key]:
			results = append(results, s.is(Pass, "%s has the fingerprint that its owner gave the reviewer.", which))
		case key.EndorsedBy != nil:
		case key.First:
			results = append(results, s.is(CannotTest, "%s is their first, so only they can say that it is theirs. "+
				"Compare its fingerprint with them. %s", which, restsOnIt))
		default:
			results = append(results, s.lead("%s was endorsed by no earlier key of theirs. That follows a lost computer, "+
				"but the server could also have made it. Compare its fingerprint with them. %s", which, restsOnIt))
		}
	}
	// At a past date, the key may be still to come.
	if h.size < h.log.Tree.Size {
		return results
	}
	for _, f := range unmatched {
		results = append(results, aboutUser(f.User, h.size-1).is(Exception, "The log has no key of %s with the "+
			"fingerprint that they gave the reviewer, %s. It was dropped or replaced, "+
			"or else enrolled after this copy ends.", h.userName(f.User), f.Text))
	}
	return results
}

func aboutUser(user uuid.UUID, seqs ...int64) subject {
	return subject{SubjectID: user, SubjectType: record.Users.Name}.citing(seqs...)
}

func (tl *timeline) userName(user uuid.UUID) string {
	if profile := tl.latest(record.Profiles, user); profile != nil {
		return profile.Title()
	}
	return "an unnamed user"
}
