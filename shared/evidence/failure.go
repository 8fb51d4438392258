package evidence

import (
	"fmt"
	"strings"
)

// Fault is the kind of a [Failure].
type Fault string

// The ways in which evidence fails.
const (
	Malformed       Fault = "malformed"         // a line is not what the format allows
	NewerFormat     Fault = "newer-format"      // an event has a version that this program does not know
	WrongKey        Fault = "wrong-key"         // the trusted key, or its successor, did not sign
	BadCheckpoint   Fault = "bad-checkpoint"    // the checkpoint is unreadable or was changed
	Changed         Fault = "changed"           // an entry is not the one that was signed
	OutOfOrder      Fault = "out-of-order"      // an entry is missing, repeated, misplaced or backdated
	Truncated       Fault = "truncated"         // there are fewer entries than the checkpoint says
	Unsigned        Fault = "unsigned"          // there are more
	Withheld        Fault = "withheld"          // a part or a file is missing, and no erasure accounts for it
	Forked          Fault = "forked"            // the log does not extend one that was seen before
	LossNotAccepted Fault = "loss-not-accepted" // the operator admitted a loss
	Revoked         Fault = "revoked"           // a key signed this after it was revoked
	FalseStamp      Fault = "false-stamp"       // a timestamp is forged, or is of something else
)

// A Failure is a verdict against the evidence, as opposed to trouble in reading it.
type Failure struct {
	Fault Fault `json:"kind"`
	// Seq is the first entry that the fault can be pinned to, or [NoSeq].
	Seq     int64  `json:"seq"`
	Message string `json:"message"`

	// shorter marks a fork that may be only an older copy of the same history.
	shorter bool
}

func fail(fault Fault, seq int64, format string, args ...any) *Failure {
	return &Failure{Fault: fault, Seq: seq, Message: fmt.Sprintf(format, args...)}
}

// failAt begins the message by naming the event.
func failAt(fault Fault, e *Event, format string, args ...any) *Failure {
	return fail(fault, e.Seq, "%s %s", e.Cite(), fmt.Sprintf(format, args...))
}

// FileFailure is the verdict on an attachment of e that is missing, or else changed.
func FileFailure(e *Event, file Attachment, missing bool) *Failure {
	if missing {
		return failAt(Withheld, e, "lists the attachment %.80q (%s), which is missing.", file.Name, file.SHA256)
	}
	return failAt(Changed, e, "lists the attachment %.80q (%s), which was changed after it was signed.",
		file.Name, file.SHA256)
}

func (f *Failure) Error() string { return f.Message }

// Advice says what the reviewer should do next.
func (f *Failure) Advice() string {
	switch f.Fault {
	case NewerFormat:
		return "Install a newer Counterfoil, and verify again."
	case WrongKey:
		return "Check that you have this firm's key. If you have, rely on nothing here, and ask the firm why its key changed."
	case Withheld:
		return "Keep this copy as it is, and ask the firm for what is missing, or for the erasure that accounts for it."
	case Forked:
		if f.shorter {
			return "Check which of the two is the older. " +
				"If this log was given to you as the newer, keep both, and ask the firm why it has fewer entries."
		}
		return "Keep both signed checkpoints: together they show that the firm signed two histories."
	case Revoked:
		return "Rely on nothing that only the revoked key signed. Get the log again from the firm, under its new key."
	case FalseStamp:
		return "Keep this copy as it is, and ask whoever signed it how a false timestamp came to be there."
	case LossNotAccepted:
		return fmt.Sprintf("Ask the firm to explain. To go on, accept the loss by its number: --accept-loss %d.", f.Seq)
	default:
		return "Keep this copy as it is, and ask the firm for a fresh one to compare."
	}
}

// Cite names the event for a reader: "Entry 4,812 (breach.update, 12 Jan 2026)".
func (e *Event) Cite() string {
	// The action comes from the evidence, and may be on its way to a terminal.
	action := strings.Trim(fmt.Sprintf("%.60q", e.Action), `"`)
	return fmt.Sprintf("Entry %s (%s, %s)", Number(e.Seq), action, e.At.Format("2 Jan 2006"))
}
