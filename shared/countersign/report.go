package countersign

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// A Fault is what is wrong with an entry, as the end of a sentence about it. An honest server logs none.
type Fault string

// The faults of a countersignature.
const (
	Unreadable  Fault = "is a countersignature that cannot be read"
	False       Fault = "is a false countersignature: the key that it names did not sign it"
	NotEnrolled Fault = "is a countersignature by a key that the log does not enrol for that user"
	Revoked     Fault = "is a countersignature by a key that had been revoked"
	Gap         Fault = "does not follow the key's previous countersignature in this log, so one was dropped or repeated"
	Rewritten   Fault = "countersigns a history that is not this log's: the act, or an entry before it, has been changed"
)

// A Finding is all of one user's entries that have one fault.
type Finding struct {
	Fault Fault     `json:"fault"`
	User  uuid.UUID `json:"userId"`
	Count int64     `json:"count"`
	// Seqs are the first few.
	Seqs []int64 `json:"seqs"`
}

func (f Finding) String() string {
	text := fmt.Sprintf("Entry %s %s.", evidence.Number(f.Seqs[0]), f.Fault)
	if f.Count > 1 {
		text += fmt.Sprintf(" The same is true of %s.", evidence.Count(f.Count-1, "other entry", "other entries"))
	}
	return text
}

const maxCited = 20

type faultKey struct {
	user  uuid.UUID
	fault Fault
}

type faults map[faultKey]*Finding

func (all *faults) add(user uuid.UUID, seq int64, fault Fault) {
	if *all == nil {
		*all = faults{}
	}
	found := (*all)[faultKey{user, fault}]
	if found == nil {
		found = &Finding{Fault: fault, User: user}
		(*all)[faultKey{user, fault}] = found
	}
	found.Count++
	if len(found.Seqs) < maxCited {
		found.Seqs = append(found.Seqs, seq)
	}
}

// A Report is what an [Audit] found.
type Report struct {
	Keys *Keyring
	// Signed counts the acts that are truly countersigned. Unsigned counts the others by users who then had a key.
	Signed, Unsigned int64
	// Findings are in the order of their first entries.
	Findings []Finding

	audit *Audit
}

// Finish checks what is still waiting. No entry may be added afterwards.
func (a *Audit) Finish() Report {
	r := Report{Keys: &a.keys, audit: a}
	for _, key := range a.keys.All {
		if ch := a.chains[key]; ch != nil {
			a.check(ch)
			r.Signed += ch.signed
		}
	}
	for _, signer := range a.signers {
		from, _ := signer.search(signer.goneAt)
		r.Unsigned += int64(len(signer.unsigned) - from)
	}
	for _, found := range a.faults {
		slices.Sort(found.Seqs)
		r.Findings = append(r.Findings, *found)
	}
	slices.SortFunc(r.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Seqs[0], b.Seqs[0]), cmp.Compare(a.Fault, b.Fault))
	})
	return r
}

// SignedBy returns how many acts a key has truly countersigned.
func (r Report) SignedBy(key *Enrolment) int64 {
	if ch := r.audit.chains[key]; ch != nil {
		return ch.signed
	}
	return 0
}

// Proof is how far an act is its user's own word.
type Proof int

// The sorts of proof.
const (
	NoKey    Proof = iota // its user had never had a key
	Signed                // one of their keys countersigned it
	Unsigned              // none did
	Unknown               // a later countersignature of theirs has been pruned or lost
)

// ProofOf returns the proof of a user's act.
func (r Report) ProofOf(user uuid.UUID, seq int64) Proof {
	signer := r.audit.signers[user]
	if signer == nil || seq < r.Keys.Of(user)[0].Seq {
		return NoKey
	}
	_, unsigned := signer.search(seq)
	switch {
	case !unsigned:
		return Signed
	case seq < signer.goneAt:
		return Unknown
	}
	return Unsigned
}
