// Package countersign lets a user vouch for their own acts with a key that the firm's
// server does not hold, and lets anyone check that from the log alone. It does no I/O.
// docs/format.md specifies what it reads and writes.
package countersign

import (
	"bytes"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// The actions of the access events that this package reads. The data of each is a [Data].
const (
	ActionEnrol       = "auth.enrol-key"
	ActionEndorse     = "auth.endorse-key"
	ActionRevoke      = "auth.revoke-key"
	ActionCountersign = "auth.countersign"
)

// KeyActions returns the actions that a [Keyring] follows.
func KeyActions() []string { return []string{ActionEnrol, ActionEndorse, ActionRevoke} }

// Data is both the request for one of those events, and its data in the log.
type Data struct {
	Key  string `json:"key,omitzero" maxLength:"200" doc:"The user's key to enrol, endorse or revoke."`
	Note string `json:"note,omitzero" maxLength:"49152" doc:"A signed note: the countersignature, or the endorsement."`
}

// ReadData returns the data in the body of an entry that has been verified.
func ReadData(body []byte) (Data, error) {
	var parsed struct {
		Data Data `json:"data"`
	}
	if json.Unmarshal(body, &parsed) != nil {
		return Data{}, errors.New("its data is not a key or a note")
	}
	return parsed.Data, nil
}

// noteIn is the note of [ReadData]. A log may hold millions, so the form that a server writes is read directly.
func noteIn(body []byte) ([]byte, error) {
	if rest, usual := bytes.CutPrefix(body, []byte(`{"data":{"note":"`)); usual {
		if escaped, after, _ := bytes.Cut(rest, []byte(`"`)); bytes.HasPrefix(after, []byte(`},"`)) {
			if text, ok := unescapeLines(escaped); ok {
				return text, nil
			}
		}
	}
	data, err := ReadData(body)
	return []byte(data.Note), err
}

// unescapeLines reads what is between the quotes of a JSON string, if its only escapes are line feeds.
func unescapeLines(escaped []byte) (text []byte, ok bool) {
	text = make([]byte, 0, len(escaped))
	for {
		line, rest, more := bytes.Cut(escaped, []byte(`\`))
		text = append(text, line...)
		if !more {
			return text, true
		}
		if len(rest) == 0 || rest[0] != 'n' {
			return nil, false
		}
		text, escaped = append(text, '\n'), rest[1:]
	}
}

// IsAct reports whether an event is one that its user's app would countersign: a
// write to a record, or anything else that took a step-up.
func IsAct(e *evidence.Event) bool {
	switch e.Action {
	case ActionEnrol, ActionEndorse, ActionRevoke, ActionCountersign:
		return false
	case "user.accept-invitation", evidence.ActionExport: // These are done in a browser, which has no key.
		return false
	}
	return e.ActorUserID != uuid.Nil && (e.AboutRecord() || e.StepUpSeq != evidence.NoSeq)
}

// IsOwn reports whether an event is one of this package's four.
func IsOwn(e *evidence.Event) bool {
	switch e.Action {
	case ActionEnrol, ActionEndorse, ActionRevoke, ActionCountersign:
		return e.SubjectType == evidence.SubjectAccess
	}
	return false
}

func isAbsent(c *evidence.Checked) bool { return c.Body == nil && !c.Parsed.BodyHash.IsZero() }
