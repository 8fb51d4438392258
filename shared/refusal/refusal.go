// Package refusal is the one coded error of the product: the reason that a
// request was turned down, in a form that crosses the API unchanged.
package refusal

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Code is the kind of a refusal, for programs.
type Code string

// The codes. The server maps each to one HTTP status.
const (
	BadRequest        Code = "bad_request"
	Unauthenticated   Code = "unauthenticated"
	BadCredentials    Code = "invalid_credentials"
	CodeUsed          Code = "code_already_used"
	FactorRequired    Code = "factor_required"
	CSRF              Code = "csrf_failed"
	StepUpRequired    Code = "step_up_required"
	Forbidden         Code = "forbidden"
	AccessEnded       Code = "access_ended"
	ReplicaRequired   Code = "replica_required"
	ReplicaRevoked    Code = "replica_revoked"
	TenantInactive    Code = "tenant_inactive"
	NotFound          Code = "not_found"
	NoSuchMethod      Code = "method_not_allowed"
	IllegalTransition Code = "illegal_transition"
	Stale             Code = "precondition_failed"
	TooLarge          Code = "too_large"
	Invalid           Code = "invalid_input"
	KeyReused         Code = "idempotency_key_reused"
	IfMatchRequired   Code = "precondition_required"
	RateLimited       Code = "rate_limited"
	LockedOut         Code = "locked_out"
	LogIntegrity      Code = "log_integrity"
	Unavailable       Code = "unavailable"
	Internal          Code = "internal"
)

// An Error is a refusal. Its message is a sentence for the user.
type Error struct {
	Code    Code    `json:"code"`
	Message string  `json:"message"`
	Details Details `json:"details"`
}

// Details are what a program needs to recover from a refusal.
type Details struct {
	// Problems name each field at fault.
	Problems []Problem `json:"problems,omitzero"`
	// Current is the record as it now stands, after a failed If-Match.
	Current jsontext.Value `json:"current,omitzero"`
	// RetryAfter is how many seconds to wait, after a rate limit or a lockout.
	RetryAfter int `json:"retryAfter,omitzero"`
}

// A Problem is one thing wrong with one field.
type Problem struct {
	// Row counts from 1 in an import, and is otherwise 0.
	Row     int    `json:"row,omitzero"`
	Field   string `json:"field"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// New returns a refusal with a formatted message.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// maxQuoted bounds how many problems a message repeats. Details has them all.
const maxQuoted = 5

// Problems returns an [Invalid] refusal for the problems, or nil if there are none.
func Problems(problems ...Problem) error {
	if len(problems) == 0 {
		return nil
	}
	var sentences []string
	for _, p := range problems[:min(len(problems), maxQuoted)] {
		if p.Row > 0 {
			p.Message = fmt.Sprintf("Row %d: %s", p.Row, p.Message)
		}
		sentences = append(sentences, p.Message)
	}
	if more := len(problems) - maxQuoted; more > 0 {
		sentences = append(sentences, fmt.Sprintf("There are %d more.", more))
	}
	return &Error{Code: Invalid, Message: strings.Join(sentences, " "), Details: Details{Problems: problems}}
}

// Field returns an [Invalid] refusal for one field.
func Field(name, format string, args ...any) error {
	return Problems(Problem{Field: name, Message: fmt.Sprintf(format, args...)})
}

// Of returns the refusal in err's chain, or the zero Error if there is none.
func Of(err error) Error {
	if refused, ok := errors.AsType[*Error](err); ok {
		return *refused
	}
	return Error{}
}
