package harness

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// A Reply is a response, read to its end.
type Reply struct {
	*http.Response
	Content []byte

	t     testing.TB
	asked string
}

// Want stops the test unless the reply has the status.
func (r *Reply) Want(status int) *Reply {
	r.t.Helper()
	if r.StatusCode != status {
		r.t.Fatalf("%s: got %d, want %d: %.400s", r.asked, r.StatusCode, status, r.Content)
	}
	return r
}

// Refusal returns the reply's error, or the zero Error if it is not one.
func (r *Reply) Refusal() refusal.Error {
	var body api.ErrorBody
	if json.Unmarshal(r.Content, &body) != nil {
		return refusal.Error{}
	}
	return body.Error
}

// Refused fails the test unless the reply is an error with the status and code.
func (r *Reply) Refused(status int, code refusal.Code) refusal.Error {
	r.t.Helper()
	if r.StatusCode != status || r.Refusal().Code != code {
		r.t.Errorf("%s: got %d, want %d %s: %.400s", r.asked, r.StatusCode, status, code, r.Content)
	}
	return r.Refusal()
}

// Seq returns the entry that records a write.
func (r *Reply) Seq() int64 {
	r.t.Helper()
	seq, err := strconv.ParseInt(r.Header.Get(api.HeaderSeq), 10, 64)
	check(r.t, err)
	return seq
}

// Decode reads a reply's JSON.
func Decode[T any](r *Reply) (value T) {
	r.t.Helper()
	if err := json.Unmarshal(r.Content, &value); err != nil {
		r.t.Fatalf("%s: %v: %.400s", r.asked, err, r.Content)
	}
	return value
}
