// Package api holds what the server and its clients both need to know: the
// headers, and the bodies that are not records. docs/api.md describes the routes.
package api

import (
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// SessionCookie is the name of the cookie that holds a session.
const SessionCookie = "counterfoil_session"

// The headers of the API.
const (
	HeaderCSRF        = "X-CSRF-Token"
	HeaderStepUp      = "X-Step-Up-Token"
	HeaderIdempotency = "Idempotency-Key"
	// HeaderReplica carries the credential of an enrolled replica.
	HeaderReplica = "X-Replica-Credential"
	// HeaderSeq gives the seq of the entry that records a write.
	HeaderSeq = "X-Entry-Seq"
	// HeaderCheckpoint gives, in base64, the signed checkpoint at which an entry stream ends.
	HeaderCheckpoint = "X-Checkpoint"
	// HeaderCosigned gives, in base64 and apart by spaces, each witness's newest cosigned checkpoint.
	HeaderCosigned = "X-Cosigned-Checkpoints"
	// HeaderOffset gives the byte at which a reply begins, if it is only the rest of an attachment.
	HeaderOffset = "X-Offset"
	// HeaderLink gives an invitation's link, where the server has no way to email it.
	HeaderLink = "X-Invitation-Link"
)

// Limits on requests.
const (
	MaxBody       = 512 << 10
	MaxImportBody = 50 << 20
	MaxImportRows = 250_000
	// MaxImportRecords is what a server of release 0.1 takes in place of MaxImportRows.
	MaxImportRecords = 20000
)

// ErrorBody is the body of every error.
type ErrorBody struct {
	Error refusal.Error `json:"error"`
}

// A Page is part of a list.
type Page[T any] struct {
	Items      []T     `json:"items"`
	NextCursor *string `json:"nextCursor" doc:"Pass as cursor for the next page. Null on the last."`
	Total      int64   `json:"total"`
}

// SignIn asks for a session.
type SignIn struct {
	Firm     string     `json:"firm" maxLength:"63" doc:"The firm's slug."`
	Email    string     `json:"email" maxLength:"254"`
	Password string     `json:"password" maxLength:"1024"`
	Code     string     `json:"code,omitzero" maxLength:"32" doc:"From the authenticator, or a recovery code. Empty for an AR user who has none."`
	Replica  *Enrolment `json:"replica,omitzero" doc:"Also enrols a replica."`
	Proof    *Proof     `json:"proof,omitzero" doc:"In place of the password and code. The firm and email may then be empty."`
}

// Enrolment names a new replica, so that it can be told from others and revoked.
type Enrolment struct {
	Name string `json:"name" minLength:"1" maxLength:"100"`
	Held string `json:"held,omitzero" maxLength:"200" doc:"The credential that the replica has. It is enrolled again only if the server does not know that, as after a restore."`
}

// Me describes the session's user and firm.
type Me struct {
	UserID    uuid.UUID   `json:"userId"`
	SessionID uuid.UUID   `json:"sessionId"`
	Name      string      `json:"name"`
	Email     string      `json:"email"`
	Role      record.Role `json:"role"`
	ARID      uuid.UUID   `json:"arId,omitzero"`
	HasTOTP   bool        `json:"hasTotp"`
	CSRFToken string      `json:"csrfToken"`
	Firm      Firm        `json:"firm"`
	Replica   *Replica    `json:"replica,omitzero" doc:"Only in the reply that enrols it."`
	Incident  string      `json:"incident,omitzero" doc:"What to tell the user, while the firm's integrity check is failing."`

	Undelivered int64 `json:"undelivered,omitzero" doc:"For an admin, how many emails /undelivered-mail lists."`
}

// Firm identifies a tenant.
type Firm struct {
	ID   uuid.UUID `json:"id"`
	Slug string    `json:"slug"`
	Name string    `json:"name"`
	// Key is the server's own word. Compare its fingerprint through another channel.
	Key evidence.Key `json:"key,omitzero"`
}

// Replica is an enrolled replica's identity.
type Replica struct {
	ID         uuid.UUID `json:"id"`
	Credential string    `json:"credential" doc:"Send as X-Replica-Credential."`
}

// StepUp asks for a token to write with.
type StepUp struct {
	Password  string    `json:"password" maxLength:"1024"`
	Code      string    `json:"code,omitzero" maxLength:"32"`
	Action    string    `json:"action,omitzero" maxLength:"100" doc:"For a terminal action, its name, such as breach.notify-fca."`
	SubjectID uuid.UUID `json:"subjectId,omitzero" doc:"For a terminal action, the record's id."`

	List  *StepUpList `json:"list,omitzero" doc:"In place of action and subjectId. The reply's own token is then an ordinary one."`
	Proof *Proof      `json:"proof,omitzero" doc:"In place of the password and code."`
}

// A Token is a step-up, to send as X-Step-Up-Token.
type Token struct {
	Token     string      `json:"token"`
	ExpiresAt record.Time `json:"expiresAt"`

	List *ListTokens `json:"list,omitzero" doc:"Only in the reply to a list."`
}

// Import is a file's worth of records, to be added all together or not at all.
type Import struct {
	Source    string           `json:"source" doc:"The file's name."`
	Records   []jsontext.Value `json:"records"`
	KeepAlike bool             `json:"keepAlike,omitzero" doc:"Breaches, conduct events or file reviews that look alike are each a record of their own."`
}

// Imported is the outcome of an import.
type Imported struct {
	Added   int `json:"added"`
	Skipped int `json:"skipped" doc:"Records that the firm already had."`
}

// ImportReply is [Imported], with the skipped records that were not mere copies.
type ImportReply struct {
	Imported
	Differing []DifferingRow `json:"differing,omitempty" doc:"The first 1,000 skipped records that differ from those which the firm has."`
}

// A DifferingRow is a record of an import that says something new of one that the firm has.
type DifferingRow struct {
	Row    int      `json:"row" doc:"From 1."`
	Fields []string `json:"fields"`
}

// AuditItem is one entry of the log: what its event says, and its three parts.
type AuditItem struct {
	Seq            int64                `json:"seq"`
	At             record.Time          `json:"at"`
	Action         string               `json:"action"`
	Category       record.EventCategory `json:"category"`
	Severity       record.EventSeverity `json:"severity"`
	ActorRole      string               `json:"actorRole"`
	ActorUserID    uuid.UUID            `json:"actorUserId,omitzero"`
	ActorName      string               `json:"actorName,omitzero" doc:"The actor's name at the time."`
	ActorLaterName string               `json:"actorLaterName,omitzero" doc:"Their latest name, if it has changed since."`
	ARID           uuid.UUID            `json:"arId,omitzero"`
	SubjectType    string               `json:"subjectType"`
	SubjectID      uuid.UUID            `json:"subjectId"`
	Hash           evidence.Hash        `json:"hash"`
	Event          jsontext.Value       `json:"event"`
	Body           jsontext.Value       `json:"body"`
	Client         jsontext.Value       `json:"client"`
}
