package harness

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// A Client calls the API over HTTP. One goroutine may use it at a time, but for [Client.Do].
type Client struct {
	Account Account
	Me      api.Me
	// Cookie is the session's secret.
	Cookie string

	server *Server
	url    string
	token  api.Token
}

// Stranger returns a client with no session.
func (s *Server) Stranger() *Client { return &Client{server: s} }

// AtControl returns a copy of the client that calls the operators' listener instead.
func (c *Client) AtControl() *Client {
	return c.At("http://" + c.server.Control.Addr().String())
}

// At is like [Client.AtControl], for another server on the same database.
func (c *Client) At(url string) *Client {
	moved := *c
	moved.url = url
	return &moved
}

// Credentials returns what signs the account in, with a fresh code.
func (a Account) Credentials() api.SignIn {
	return api.SignIn{Firm: a.Firm.Slug, Email: a.Email, Password: a.Password, Code: a.Code()}
}

// SignIn starts a session, with a replica enrolled if the role may keep one.
func (a Account) SignIn() *Client {
	c, request := &Client{Account: a, server: a.Firm.server}, a.Credentials()
	c.server.t.Helper()
	if a.Role != record.ARUser {
		request.Replica = &api.Enrolment{Name: "Example laptop"}
	}
	reply := c.Do(http.MethodPost, "/api/auth/session", request).Want(http.StatusOK)
	c.Me, c.Cookie = Decode[api.Me](reply), reply.Cookies()[0].Value
	return c
}

// Do sends a request with the session's cookie, CSRF token and replica credential.
// body is nil, a string or a reader to send as it is, or a value to send as JSON.
// headers are names and values in turn; an empty value removes the header.
func (c *Client) Do(method, path string, body any, headers ...string) *Reply {
	t := c.server.t
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, cmp.Or(c.url, c.server.URL)+path, c.encode(body))
	check(t, err)
	if c.Cookie != "" {
		request.Header.Set("Cookie", api.SessionCookie+"="+c.Cookie)
		request.Header.Set(api.HeaderCSRF, c.Me.CSRFToken)
	}
	if c.Me.Replica != nil {
		request.Header.Set(api.HeaderReplica, c.Me.Replica.Credential)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Del(headers[i])
		if headers[i+1] != "" {
			request.Header.Set(headers[i], headers[i+1])
		}
	}
	response, err := c.server.http.Do(request)
	check(t, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	check(t, err)
	return &Reply{Response: response, Content: content, t: t, asked: fmt.Sprintf("%s %s as %q", method, path, c.Me.Role)}
}

func (c *Client) encode(body any) io.Reader {
	switch body := body.(type) {
	case nil:
		return nil
	case string:
		return strings.NewReader(body)
	case io.Reader:
		return body
	}
	text, err := json.Marshal(body)
	check(c.server.t, err)
	return bytes.NewReader(text)
}

// Get is [Client.Do] for a GET.
func (c *Client) Get(path string, headers ...string) *Reply {
	c.server.t.Helper()
	return c.Do(http.MethodGet, path, nil, headers...)
}

// StepUp returns an ordinary step-up token: the last one, while it has a minute left.
func (c *Client) StepUp() string {
	c.server.t.Helper()
	if c.token.ExpiresAt.Time().Before(c.server.Now().Add(time.Minute)) {
		c.token = c.stepUp("", uuid.Nil)
	}
	return c.token.Token
}

// StepUpFor returns a token for a terminal action on one record.
func (c *Client) StepUpFor(action string, subject uuid.UUID) string {
	c.server.t.Helper()
	return c.stepUp(action, subject).Token
}

func (c *Client) stepUp(action string, subject uuid.UUID) api.Token {
	c.server.t.Helper()
	request := api.StepUp{Password: c.Account.Password, Code: c.Account.Code(), Action: action, SubjectID: subject}
	return Decode[api.Token](c.Do(http.MethodPost, "/api/auth/step-up", request).Want(http.StatusOK))
}

// Post is [Client.Do] for a POST with an ordinary step-up.
func (c *Client) Post(path string, body any, headers ...string) *Reply {
	c.server.t.Helper()
	return c.Do(http.MethodPost, path, body, append([]string{api.HeaderStepUp, c.StepUp()}, headers...)...)
}

// Patch edits a record, with its ETag and an ordinary step-up.
func (c *Client) Patch(r record.Record, body any, headers ...string) *Reply {
	c.server.t.Helper()
	return c.Do(http.MethodPatch, Path(r), body,
		append([]string{api.HeaderStepUp, c.StepUp(), "If-Match", r.Base().ETag()}, headers...)...)
}

// Act takes an action on a record, with its ETag and the step-up that the action needs.
func (c *Client) Act(r record.Record, verb string, body any) *Reply {
	c.server.t.Helper()
	headers := []string{"If-Match", r.Base().ETag()}
	if action := record.KindOf(r).Action(verb); action != nil && action.Terminal {
		headers = append(headers, api.HeaderStepUp, c.StepUpFor(action.Name(), r.Base().ID))
		return c.Do(http.MethodPost, Path(r)+"/"+verb, body, headers...)
	}
	return c.Post(Path(r)+"/"+verb, body, headers...)
}

// Path returns a record's route.
func Path(r record.Record) string {
	return "/api/" + record.KindOf(r).Route + "/" + r.Base().ID.String()
}

// Create makes a record from a JSON object, which it formats with args.
func Create[R record.Record](c *Client, format string, args ...any) (r R) {
	c.server.t.Helper()
	return Decode[R](c.Post("/api/"+record.KindOf(r).Route, fmt.Sprintf(format, args...)).Want(http.StatusCreated))
}

// Change returns a record after an action that must succeed.
func Change[R record.Record](c *Client, r R, verb string, body any) R {
	c.server.t.Helper()
	if verb == record.Update {
		return Decode[R](c.Patch(r, body).Want(http.StatusOK))
	}
	return Decode[R](c.Act(r, verb, body).Want(http.StatusOK))
}

// Fetch returns the record with an id.
func Fetch[R record.Record](c *Client, id uuid.UUID) (r R) {
	c.server.t.Helper()
	return Decode[R](c.Get("/api/" + record.KindOf(r).Route + "/" + id.String()).Want(http.StatusOK))
}

// List returns the first page of a kind's records. query is "" or begins with "?".
func List[R record.Record](c *Client, query string) []R {
	c.server.t.Helper()
	var r R
	return Decode[api.Page[R]](c.Get("/api/" + record.KindOf(r).Route + query).Want(http.StatusOK)).Items
}
