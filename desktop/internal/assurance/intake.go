package assurance

import (
	"fmt"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A Source is who signs a log.
type Source string

// The sources.
const (
	Firm   Source = "firm"   // the firm's own server
	Intake Source = "intake" // a reviewer, who sealed the firm's files
)

// you is the sealer of an intake that is under this vault's own key. Any other is named by fingerprint.
const you = "you"

// Verdict is the status in a few words. An intake is sealed, and never called verified as a firm's log is.
func (a Assurance) Verdict() string {
	on := a.Through.Date().Long()
	switch {
	case a.Source != Intake || a.Status != replica.Verified:
		return record.Label(a.Status)
	case a.SealedBy == you:
		return "Sealed by you on " + on
	}
	return fmt.Sprintf("Sealed on %s by the holder of the key %s", on, a.Fingerprint)
}

func (a Assurance) intakeAnswers() []Answer {
	last := day.Clock(a.Through.Time())
	anchored := Answer{"Anchored?", "These are the firm's files as they were when sealed. The firm could have written " +
		"anything in them until it handed them over.", document.Neutral}
	if a.SealedBy != you {
		anchored = Answer{"Anchored?", "This is an intake, not a firm's own log, and the checks that need one do not run. " +
			"Its dates are the sealer's word. Confirm that the key is a reviewer's, and not the firm's.", document.Warn}
	}
	for _, anchor := range a.Anchors {
		if anchor.By == "timestamp" {
			anchored.Text += "\n" + anchor.String()
		}
	}
	fresh := Answer{"Fresh?", "The last delivery was sealed on " + last + ". It shows nothing since.", document.Neutral}
	return []Answer{a.Intact(), a.withStamps(anchored), fresh, a.Clean()}
}

func (a Assurance) sealed() string {
	text := fmt.Sprintf("%s: %s", a.Verdict(), evidence.Count(a.Entries, "entry", "entries"))
	if a.SealedBy == you {
		text += ", under your key " + a.Fingerprint
	}
	return text + "."
}
