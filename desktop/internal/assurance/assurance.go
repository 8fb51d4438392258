// Package assurance says how far some evidence can be relied on. That is four separate
// questions, and a good answer to one is no answer to another. The command line, the
// window and the report all take their words from here.
package assurance

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// An Assurance is what is known of a log. Its JSON is what verify and status print.
type Assurance struct {
	Status      replica.Status       `json:"status"`
	Source      Source               `json:"source"`
	SealedBy    string               `json:"sealedBy,omitzero"`
	Entries     int64                `json:"entries"`
	Through     record.Time          `json:"through"`
	Root        evidence.Hash        `json:"root"`
	Key         evidence.Key         `json:"key"`
	Fingerprint string               `json:"fingerprint"`
	Warnings    []string             `json:"warnings,omitempty"`
	Witnessed   []evidence.Witnessed `json:"witnessed,omitempty"`
	Anchors     []Anchor             `json:"anchors"`
	Timestamps  *Timestamps          `json:"timestamps,omitzero"`
	Incidents   []Incident           `json:"incidents"`
	// Countersigned is zero unless the log has been [Assurance.Audited], and has a key.
	Countersigned Countersigned `json:"countersigned,omitzero"`

	now      time.Time
	stamps   evidence.Stamps
	hasRoots bool
}

// An Anchor is someone other than the firm who has held the log through an entry.
type Anchor struct {
	// By is "replica", "witness", "timestamp" or "checkpoint", and Name is a witness's or an authority's.
	By      string `json:"by"`
	Name    string `json:"name,omitzero"`
	Through int64  `json:"throughEntry"`
	// Since is zero for an earlier checkpoint, since only its holder knows when they got it.
	Since record.Time `json:"since,omitzero"`
}

// An Incident is something that went wrong with the evidence, however long ago.
type Incident struct {
	// Kind is a replica's status, "loss", "countersignature", "false-stamp" or "revoked".
	Kind   string      `json:"kind"`
	Detail string      `json:"detail"`
	First  record.Time `json:"first,omitzero"`
	Last   record.Time `json:"last,omitzero"`
}

// Of returns what a state assures its holder of, at a moment on their clock.
func Of(state replica.State, now time.Time) Assurance {
	a := OfPart(state.Key, state.Checkpoint, state.Log.Through, now)
	a.Status, a.Warnings = state.Status, append(state.Warnings(), a.Warnings...)
	if state.Own {
		a.SealedBy = you
	}
	// The laptop of one of the firm's own staff is the firm's.
	if role := state.Settings.Account.Role; role != record.Admin && role != record.Officer {
		for _, held := range state.Held {
			a.Anchors = append(a.Anchors, Anchor{By: "replica", Through: held.Size - 1, Since: record.At(held.Since)})
		}
	}
	a.VouchedFor(evidence.Vouched{Witnessed: state.Witnessed})
	for _, seen := range state.Incidents {
		a.Incidents = append(a.Incidents, Incident{string(seen.Status), seen.Detail, record.At(seen.First),
			record.At(seen.Last)})
	}
	for _, loss := range state.Log.Losses {
		a.Incidents = append(a.Incidents, Incident{Kind: "loss",
			Detail: fmt.Sprintf("In entry %s the firm admits losing evidence, saying %.200q.",
				evidence.Number(loss.Seq), loss.Reason)})
	}
	for _, r := range slices.Concat(state.Log.Revoked, state.Settings.Revocations) {
		if incident := (Incident{Kind: string(evidence.Revoked), Detail: r.String()}); !slices.Contains(a.Incidents, incident) {
			a.Incidents = append(a.Incidents, incident)
		}
	}
	a.stampedBy(state.Stamps, len(state.Settings.TSARoots) > 0)
	return a
}

// staleAfter is twice the interval of the server's heartbeat.
const staleAfter = 48 * time.Hour

// OfProof is [Of] for one proved entry with the given time, whose age says nothing of the log's.
func OfProof(key evidence.Key, checkpoint evidence.Checkpoint, at time.Time) Assurance {
	a := Assurance{
		Status: replica.Verified, Source: Firm, Entries: checkpoint.Size, Through: record.At(at), Root: checkpoint.Root,
		Key: key, Fingerprint: key.Fingerprint(),
	}
	if key.IsIntake() {
		a.Source, a.SealedBy = Intake, a.Fingerprint
	}
	return a
}

// OfPart is [Of] for a verified slice, whose newest entry has the given time.
func OfPart(key evidence.Key, checkpoint evidence.Checkpoint, through, now time.Time) Assurance {
	a := OfProof(key, checkpoint, through)
	a.now = now
	if a.isStale() {
		a.Warnings = []string{a.Fresh().Text}
	}
	return a
}

// HeldTo adds an earlier checkpoint that the reviewer kept, and that the log extends.
func (a *Assurance) HeldTo(earlier evidence.Checkpoint) {
	a.Anchors = append(a.Anchors, Anchor{By: "checkpoint", Through: earlier.Size - 1})
}

// An Answer is one of the four, in words.
type Answer struct {
	Question, Text string
	Tone           document.Tone
}

// Answers returns all four.
func (a Assurance) Answers() []Answer {
	if a.Source == Intake {
		return a.intakeAnswers()
	}
	return []Answer{a.Intact(), a.Anchored(), a.Fresh(), a.Clean()}
}

// Intact says whether the entries match a checkpoint signed by the key.
func (a Assurance) Intact() Answer {
	text := fmt.Sprintf("%s: %s through %s, under the key %s.",
		record.Label(a.Status), evidence.Count(a.Entries, "entry", "entries"), day.Clock(a.Through.Time()), a.Fingerprint)
	if a.Status != replica.Verified {
		return Answer{"Intact?", text, document.Bad}
	}
	if a.Source == Intake {
		text = a.sealed()
	}
	return Answer{"Intact?", text, document.Good}
}

// Anchored says since when anyone but the firm has held this history. Until then the firm could have written any of it.
func (a Assurance) Anchored() Answer {
	dated := slices.DeleteFunc(slices.Clone(a.Anchors), func(anchor Anchor) bool { return anchor.Since.IsZero() })
	slices.SortStableFunc(dated, func(a, b Anchor) int { return a.Since.Time().Compare(b.Since.Time()) })
	var text string
	for _, anchor := range a.Anchors {
		text += anchor.String() + " "
	}
	switch {
	case a.Anchors == nil:
		text = "No one but the firm is known to have held this history. The firm could have written all of " +
			"this as late as " + day.Clock(a.now) + "."
	case len(dated) < len(a.Anchors):
		text += "The firm could have written it at any time until it was first held."
	case dated[0].Through >= a.Entries-1:
		text += "The firm could have written all of this as late as " + day.Clock(dated[0].Since.Time()) + "."
	default:
		text += fmt.Sprintf("The firm could have written all of this up to entry %s as late as %s, and the rest later.",
			evidence.Number(dated[0].Through), day.Clock(dated[0].Since.Time()))
	}
	if len(dated) > 0 && a.now.Sub(dated[0].Since.Time()) > staleAfter {
		return a.withStamps(Answer{"Anchored?", text, document.Neutral})
	}
	return a.withStamps(Answer{"Anchored?", text, document.Warn})
}

func (a Anchor) String() string {
	through, since := evidence.Number(a.Through), day.Clock(a.Since.Time())
	switch a.By {
	case "witness":
		return evidence.Witnessed{Name: a.Name, Size: a.Through + 1, At: a.Since.Time()}.String()
	case "timestamp":
		return evidence.Stamped{Authority: a.Name, Size: a.Through + 1, At: a.Since.Time()}.String()
	case "checkpoint":
		return fmt.Sprintf("Your earlier checkpoint holds it through entry %s.", through)
	}
	return fmt.Sprintf("This replica has held it through entry %s since %s.", through, since)
}

func (a Assurance) isStale() bool {
	return a.Source == Firm && a.Entries > 0 && a.now.Sub(a.Through.Time()) > staleAfter
}

// Fresh says how old the last entry is.
func (a Assurance) Fresh() Answer {
	last := day.Clock(a.Through.Time())
	if !a.isStale() {
		return Answer{"Fresh?", "The last entry is dated " + last + ", which is no more than two days ago.", document.Good}
	}
	age := evidence.Count(a.Through.Date().DaysUntil(day.Of(a.now)), "day", "days")
	return Answer{"Fresh?", fmt.Sprintf("This evidence is stale: its last entry is dated %s, and is %s old. "+
		"It shows nothing since, and no deadline after that is tested.", last, age), document.Warn}
}

// Clean lists each incident ever seen.
func (a Assurance) Clean() Answer {
	if a.Incidents == nil {
		return Answer{"Clean?", "No incident has been seen here: nothing withheld, rolled back, rewritten or lost.",
			document.Good}
	}
	text := "No: " + evidence.Count(len(a.Incidents), "incident has", "incidents have") + " been seen."
	for _, incident := range a.Incidents {
		text += "\n" + incident.String()
	}
	return Answer{"Clean?", text, document.Bad}
}

func (i Incident) String() string {
	first, last := day.Clock(i.First.Time()), day.Clock(i.Last.Time())
	switch {
	case cmp.Or(first, last) == "":
		return record.Label(i.Kind) + ". " + i.Detail
	case first == "" || first == last:
		return fmt.Sprintf("%s, on %s. %s", record.Label(i.Kind), last, i.Detail)
	}
	return fmt.Sprintf("%s, first on %s and last on %s. %s", record.Label(i.Kind), first, last, i.Detail)
}
