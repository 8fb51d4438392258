package evidence

import (
	"encoding/hex"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
)

// TimeLayout is the one shape of a time in an event.
const TimeLayout = "2006-01-02T15:04:05.000000Z"

// NoSeq stands for null where an event holds a sequence number.
const NoSeq int64 = -1

// The subject types that the format gives a meaning to.
const (
	SubjectAccess  = "access"
	SubjectLog     = "log"
	SubjectProfile = "profile"
)

// The actions that the format gives a meaning to.
const (
	ActionTenantCreated = "tenant.created"
	ActionStepUp        = "auth.step-up"
	ActionExport        = "audit.export"
	ActionErase         = "user.erase"
	ActionSweep         = "retention.sweep"
	ActionPrune         = "log.prune"
	ActionHeartbeat     = "log.heartbeat"
	ActionRotateKey     = "log.rotate-key"
	ActionLoss          = "log.loss"
)

// RoleSystem is the role of the only actor that has no user id.
const RoleSystem = "system"

// An Event says who did what to which record, and when. A zero UUID or Hash, or
// [NoSeq], is written as null.
type Event struct {
	Action      string
	ActorRole   string
	ActorUserID uuid.UUID
	ARID        uuid.UUID
	ARSeq       int64
	At          time.Time
	BodyHash    Hash
	ClientHash  Hash
	Final       bool
	PrevHash    Hash
	Seq         int64
	SessionID   uuid.UUID
	StepUpSeq   int64
	SubjectID   uuid.UUID
	SubjectType string
	TenantID    uuid.UUID
}

// AboutRecord reports whether the event's subject is a record, rather than a
// user's access or the log itself.
func (e *Event) AboutRecord() bool {
	return e.SubjectType != SubjectAccess && e.SubjectType != SubjectLog
}

// Line returns the event's canonical JSON: the bytes that are hashed.
func (e *Event) Line() []byte {
	b := make([]byte, 0, 704)
	b = appendString(append(b, `{"action":`...), e.Action)
	b = appendString(append(b, `,"actorRole":`...), e.ActorRole)
	b = appendID(append(b, `,"actorUserId":`...), e.ActorUserID)
	b = appendID(append(b, `,"arId":`...), e.ARID)
	b = appendSeq(append(b, `,"arSeq":`...), e.ARSeq)
	b = append(e.At.UTC().AppendFormat(append(b, `,"at":"`...), TimeLayout), '"')
	b = appendHash(append(b, `,"bodyHash":`...), e.BodyHash)
	b = appendHash(append(b, `,"clientHash":`...), e.ClientHash)
	b = strconv.AppendBool(append(b, `,"final":`...), e.Final)
	b = append(hex.AppendEncode(append(b, `,"prevHash":"`...), e.PrevHash[:]), '"')
	b = appendSeq(append(b, `,"seq":`...), e.Seq)
	b = appendID(append(b, `,"sessionId":`...), e.SessionID)
	b = appendSeq(append(b, `,"stepUpSeq":`...), e.StepUpSeq)
	b = appendID(append(b, `,"subjectId":`...), e.SubjectID)
	b = appendString(append(b, `,"subjectType":`...), e.SubjectType)
	b = appendID(append(b, `,"tenantId":`...), e.TenantID)
	return append(b, `,"v":1}`...)
}

const null = "null"

func appendString(b []byte, s string) []byte {
	b, _ = jsontext.AppendQuote(b, s) // Invalid UTF-8 is replaced, and so stays valid JSON.
	return b
}

func appendID(b []byte, id uuid.UUID) []byte {
	if id == uuid.Nil {
		return append(b, null...)
	}
	return appendString(b, id.String())
}

func appendSeq(b []byte, seq int64) []byte {
	if seq == NoSeq {
		return append(b, null...)
	}
	return strconv.AppendInt(b, seq, 10)
}

func appendHash(b []byte, h Hash) []byte {
	if h.IsZero() {
		return append(b, null...)
	}
	return append(hex.AppendEncode(append(b, '"'), h[:]), '"')
}
