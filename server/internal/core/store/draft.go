package store

import (
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An Author is who an entry is attributed to, and from where.
type Author struct {
	record.Actor
	SessionID     uuid.UUID
	IP, UserAgent string
}

// System is the author of what the server does of its own accord.
var System = Author{Actor: record.Actor{Role: record.System}}

// A Draft is an entry that has no place in the log yet. Each sort has its constructor.
type Draft struct {
	// At is the time, if the caller has already taken it from [LogTx.Now].
	At time.Time
	// StepUp is the seq of the step-up that authorised it, if any did.
	StepUp *int64
	// FreshID means that its record has just been given a random id, and so has no row to replace.
	FreshID bool

	action  string
	author  Author
	subject subject
	// record is the subject after the event, if the entry holds one.
	record record.Record
	// data encodes the facts of the action, if there are any.
	data func() ([]byte, error)
}

// A subject is what an event is about. The log's own id is the tenant's, which is filled in on appending.
type subject struct {
	kind   string
	id, ar uuid.UUID
	final  bool
}

// RecordEntry drafts a write, which leaves its record as r.
func RecordEntry(action string, by Author, r record.Record, facts record.Facts) Draft {
	kind := record.KindOf(r)
	about := subject{kind.Name, r.Base().ID, record.Owner(r), kind.Final(r)}
	return Draft{action: action, author: by, subject: about, record: r, data: factsData(facts)}
}

// AccessEntry drafts an event about its author's own access, such as a sign-in.
func AccessEntry(action string, by Author, facts record.Facts) Draft {
	about := subject{kind: evidence.SubjectAccess, id: by.ID, ar: by.ARID}
	return Draft{action: action, author: by, subject: about, data: factsData(facts)}
}

// StepUpEntry drafts a step-up. facts name the terminal action and its record, if it is for one.
func StepUpEntry(by Author, facts record.Facts, listing record.Listing) Draft {
	draft := AccessEntry(evidence.ActionStepUp, by, facts)
	if listing != (record.Listing{}) {
		draft.data = func() ([]byte, error) {
			return json.Marshal(struct {
				record.Facts
				record.Listing
			}{facts, listing})
		}
	}
	return draft
}

// AccountEntry drafts an event about a user's access that may be someone else's doing. It is in the user's own trail.
func AccountEntry(action string, by Author, user *record.User, facts record.Facts) Draft {
	about := subject{kind: evidence.SubjectAccess, id: user.ID, ar: user.ARID}
	return Draft{action: action, author: by, subject: about, data: factsData(facts)}
}

// LogEntry drafts an event about the log as a whole, such as a heartbeat or an operator's act.
func LogEntry(action string, by Author, facts record.Facts) Draft {
	return Draft{action: action, author: by, subject: subject{kind: evidence.SubjectLog}, data: factsData(facts)}
}

// UpgradeEntry drafts the event that puts an edition of the rules in force.
func UpgradeEntry(to record.Edition) Draft {
	return logEntryWith(record.ActionUpgrade, System, record.Upgrade{Edition: to})
}

// logEntryWith drafts one of the log's own events, whose data has a type of its own.
func logEntryWith[T evidence.LogFacts | evidence.Stamp | evidence.KeyRevoked | record.Upgrade](
	action string, by Author, data T,
) Draft {
	draft := LogEntry(action, by, record.Facts{})
	draft.data = func() ([]byte, error) { return json.Marshal(data) }
	return draft
}

// sweepEntry drafts the deletion of the record whose last event is given.
func sweepEntry(last evidence.Event) Draft {
	about := subject{last.SubjectType, last.SubjectID, last.ARID, true}
	return Draft{action: evidence.ActionSweep, author: System, subject: about}
}

func factsData(facts record.Facts) func() ([]byte, error) {
	if facts == (record.Facts{}) {
		return nil
	}
	return func() ([]byte, error) { return json.Marshal(facts) }
}

func (t *LogTx) eventOf(d Draft) evidence.Event {
	e := evidence.Event{
		Action: d.action, At: d.At, StepUpSeq: evidence.NoSeq,
		ActorRole: string(d.author.Role), ActorUserID: d.author.ID, SessionID: d.author.SessionID,
		SubjectType: d.subject.kind, SubjectID: d.subject.id, ARID: d.subject.ar, Final: d.subject.final,
	}
	if d.At.IsZero() {
		e.At = t.Now()
	}
	if d.StepUp != nil {
		e.StepUpSeq = *d.StepUp
	}
	if e.SubjectType == evidence.SubjectLog {
		e.SubjectID = t.Scope.Tenant
	}
	return e
}

// body returns nil if there is nothing to say.
func (d Draft) body(recordText []byte) (body []byte, err error) {
	var data []byte
	if d.data != nil {
		if data, err = d.data(); err != nil {
			return nil, fmt.Errorf("encode facts: %w", err)
		}
	}
	if data == nil && recordText == nil {
		return nil, nil
	}
	return evidence.NewBody(data, recordText)
}
