package report

import (
	"encoding/base64"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

func status(v *view.View) string { return assurance.Of(v.State, time.Now()).Verdict() }

// root writes the root hash as the signed checkpoint does.
func root(c evidence.Checkpoint) string { return base64.StdEncoding.EncodeToString(c.Root[:]) }

// cautions returns a callout for a status other than Verified, and one for each warning.
func cautions(v *view.View) (blocks []document.Block) {
	if v.State.Status != replica.Verified {
		blocks = append(blocks, document.Callout{Tone: document.Bad, Text: "The replica's status is “" + status(v) +
			"”. " + v.State.Detail +
			" This document shows the last checkpoint that the replica verified."})
	}
	for _, warning := range v.State.Warnings() {
		blocks = append(blocks, document.Callout{Tone: document.Warn, Text: warning})
	}
	return blocks
}

// answers are the four questions of assurance, as facts.
func answers(v *view.View) (facts document.Facts) {
	for _, answer := range assurance.Of(v.State, time.Now()).Answers() {
		facts = append(facts, fact(answer.Question, answer.Text))
	}
	return facts
}

// provenance gives the key and the checkpoint in full, so that a reader can check them.
func provenance(v *view.View) document.Facts {
	state := v.State
	facts := document.Facts{code("Key", state.Key.String()), code("Key fingerprint", state.Key.Fingerprint())}
	for _, era := range state.Log.Keys[1:] {
		facts = append(facts, code("Key after entry "+evidence.Number(era.After), era.Key.String()))
	}
	for _, witness := range state.Settings.Witnesses {
		facts = append(facts, code("Witness's key", witness.String()))
	}
	for _, witnessed := range state.Witnessed {
		facts = append(facts, fact("Witness", witnessed.String()))
	}
	for _, root := range state.Settings.TSARoots {
		facts = append(facts, code("Trusted for timestamps", root.String()))
	}
	return append(facts,
		fact("Checkpoint", evidence.Count(state.Checkpoint.Size, "entry", "entries")+", the last dated "+day.Clock(state.Log.Through)),
		code("Checkpoint as signed", strings.TrimSpace(string(state.Checkpoint.Note))))
}

func verification(v *view.View) document.Section {
	source, when, at := "An evidence pack", "Opened", v.State.SyncedAt
	if account := v.State.Settings.Account; account.Firm != "" {
		source, when = "The firm's server, signed in as "+account.Email, "Last synced"
	}
	if v.State.Own {
		source, when, at = "The firm's files, as the reviewer took them in", "Last delivery", v.State.Log.Through
	}
	var blocks []document.Block
	for _, answer := range assurance.Of(v.State, time.Now()).Answers() {
		blocks = append(blocks, document.Callout{Tone: answer.Tone, Text: answer.Question + " " + answer.Text})
	}
	blocks = append(blocks, cautions(v)...)
	facts := given(fact("Source", source), fact(when, day.Clock(at)))
	if v.Log.Size < v.State.Size() {
		facts = append(facts, fact("Used in this report",
			"The first "+evidence.Count(v.Log.Size, "entry", "entries")+": those recorded by "+asOf(v)))
	}
	facts = append(facts, provenance(v)...)
	if theirs := v.State.Theirs; v.State.Status != replica.Verified && theirs.Note != nil {
		facts = append(facts, code("Checkpoint at issue", strings.TrimSpace(string(theirs.Note))))
	}
	if v.IsIntake() {
		return sealing(v, blocks, facts)
	}
	return section("What was verified", append(blocks,
		document.Paragraph("The firm's system adds an entry to a log for every change to its records. A checkpoint is "+
			"the firm's signed statement of how many entries there are and what they hold. Each entry was checked "+
			"against it on arriving on the reviewer's computer."),
		facts,
		document.Subheading("What this proves"), document.Bullets{
			"Whoever holds the key signed exactly these entries, in this order. None has been changed, added or removed since.",
			"Nothing that an entry recorded is missing, unless a later entry accounts for it as a lawful erasure or " +
				"an admitted loss.",
			"Any later rewriting of these entries can be shown, by checking the firm's log against the checkpoint above.",
		},
		document.Subheading("What this does not prove"), document.Bullets{
			"That what the firm recorded is true, or that it recorded everything that happened.",
			"That the log was never rewritten before someone outside the firm first kept, cosigned or stamped a checkpoint. " +
				"The firm holds the key and sets the clock.",
			"That the firm has shown the same log to everyone, or that it has no later entries. Comparing checkpoints " +
				"with another reviewer tests that.",
			"That the key is the firm's. Confirm its fingerprint with the firm by a separate route.",
			"Anything about imported history, beyond that the firm stated it on the day of the import.",
		})...)
}
