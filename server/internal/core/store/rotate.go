package store

import (
	"fmt"
	"unicode/utf8"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

const maxReason = 2000

func checkReason(reason string) error {
	if !utf8.ValidString(reason) || utf8.RuneCountInString(reason) > maxReason {
		return refusal.Field("reason", "A reason is up to 2,000 characters of text.")
	}
	return nil
}

// AppendLog adds one of the log's own events, with facts as its data.
func (t *LogTx) AppendLog(action string, by Author, facts evidence.LogFacts) (seq int64, err error) {
	if err := checkReason(facts.Reason); err != nil {
		return 0, err
	}
	return t.Append(logEntryWith(action, by, facts))
}

// Rotate is like [LogTx.AppendLog], but the event also carries the old key's
// endorsement of a new one, named origin, which signs from then on. Other
// instances find the new key in the head, and its private half in the key folder.
func (t *LogTx) Rotate(action string, by Author, origin string, facts evidence.LogFacts) (seq int64, err error) {
	ring := t.store.Keys
	old, err := ring.Signer(t.Head.Key)
	if err != nil {
		return 0, err
	}
	next, err := ring.NewSigner(origin)
	if err != nil {
		return 0, fmt.Errorf("make signing key: %w", err)
	}
	if facts.Endorsement, err = evidence.Endorse(old, next, t.Head.Tree.Size, t.Head.Last); err != nil {
		return 0, fmt.Errorf("endorse signing key: %w", err)
	}
	// The head changes first, since appending may flush it.
	t.Head.Key = next
	return t.AppendLog(action, by, facts)
}
