package httpapi

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"
	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A call is one request on its way through a handler.
type call struct {
	*server
	w      http.ResponseWriter
	r      *http.Request
	caller *auth.Caller
	status int
	// problems gathers what was wrong with the query's parameters.
	problems []refusal.Problem
}

func (c *call) authority() write.Authority {
	return write.Authority{StepUp: c.r.Header.Get(api.HeaderStepUp), IdempotencyKey: c.r.Header.Get(api.HeaderIdempotency)}
}

// id returns the id in the path. If that is not a UUID, it returns one that
// matches no record, so the reply is "not found".
func (c *call) id() uuid.UUID {
	id, _ := uuid.Parse(chi.URLParam(c.r, "id"))
	return cmp.Or(id, uuid.Max)
}

func (c *call) body(limit int64) ([]byte, error) {
	text, err := io.ReadAll(http.MaxBytesReader(c.w, c.r.Body, limit))
	return text, bodyFault(err)
}

// bodyFault explains an error in reading a request's body. It leaves as it is one that says the body is too large.
func bodyFault(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
		return refusal.New(refusal.BadRequest, "The request's body did not arrive whole.")
	}
	return err
}

// read decodes a small JSON body, and validates it by the schema that the OpenAPI document gives.
func read[T any](c *call) (value T, err error) {
	text, err := c.body(64 << 10)
	if err != nil {
		return value, err
	}
	var members map[string]any
	if err := json.Unmarshal(text, &members); err != nil {
		return value, refusal.New(refusal.Invalid, "The request is not a valid JSON object.")
	}
	for name, member := range members {
		if member == nil || member == "" && name == "subjectId" {
			delete(members, name)
		}
	}
	schemas, found := c.doc.Components.Schemas, new(huma.ValidateResult)
	huma.Validate(schemas, schemas.Schema(reflect.TypeFor[T](), true, ""),
		huma.NewPathBuffer(nil, 0), huma.ModeWriteToServer, members, found)
	var problems []refusal.Problem
	for _, err := range found.Errors {
		// The detail's value is left out: it may be a password.
		detail, _ := errors.AsType[*huma.ErrorDetail](err)
		problems = append(problems, refusal.Problem{
			Field:   detail.Location,
			Message: fmt.Sprintf("%s: %s.", cmp.Or(detail.Location, "The request"), detail.Message),
		})
	}
	if text, err = json.Marshal(members); problems != nil || err != nil || json.Unmarshal(text, &value) != nil {
		return value, cmp.Or[error](refusal.Problems(problems...),
			refusal.New(refusal.Invalid, "A member of the request is not well formed."))
	}
	return value, nil
}

func reply[T any](c *call, value T) error {
	c.w.Header().Set("Content-Type", "application/json")
	c.w.WriteHeader(cmp.Or(c.status, http.StatusOK))
	return json.MarshalWrite(c.w, value)
}

func (c *call) done() error {
	c.w.WriteHeader(c.status)
	return nil
}

// query reads one parameter, leaving the zero value if it is absent or bad.
func query[T any](c *call, name, shape string, parse func(string) (T, error)) (value T) {
	text := c.r.URL.Query().Get(name)
	if text == "" {
		return value
	}
	parsed, err := parse(text)
	if err != nil {
		c.problems = append(c.problems, refusal.Problem{Field: name, Message: fmt.Sprintf("%s must be %s.", name, shape)})
		return value
	}
	return parsed
}

func (c *call) queryID(name string) uuid.UUID { return query(c, name, "a UUID", uuid.Parse) }

func (c *call) queryWord(name string) string {
	return query(c, name, "one short word", func(text string) (string, error) {
		if len(text) > 100 || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
			return "", strconv.ErrSyntax
		}
		return text, nil
	})
}

func (c *call) queryNumber(name string, least, most int64) int64 {
	return query(c, name, fmt.Sprintf("a number from %d to %d", least, most), func(text string) (int64, error) {
		n, err := strconv.ParseInt(text, 10, 64)
		if n < least || n > most {
			err = strconv.ErrRange
		}
		return n, err
	})
}

// queryTime reads a time, or a date, of which edge gives the start or the end.
func (c *call) queryTime(name string, edge func(day.Date) time.Time) time.Time {
	return query(c, name, "a date or an RFC 3339 time", func(text string) (time.Time, error) {
		if date := day.Date(text); date.Check() == nil {
			return edge(date), nil
		}
		return time.Parse(time.RFC3339, text)
	})
}

func (c *call) limit() int { return int(cmp.Or(c.queryNumber("limit", 1, 1000), 100)) }

// page makes a page of items. The caller fetches one more than limit, and
// an extra item means that there is a next page.
func page[T any](items []T, total int64, limit int, cursor func(T) string) api.Page[T] {
	if len(items) <= limit {
		return api.Page[T]{Items: items, Total: total}
	}
	return api.Page[T]{Items: items[:limit], Total: total, NextCursor: new(cursor(items[limit-1]))}
}
