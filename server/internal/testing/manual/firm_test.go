//go:build linux

package manual

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// This file does, through the API, what the manual has people do in a browser or the window.

const userPassword = "marble otter vinyl drizzle"

// An account is a user of the firm "example". secret is empty if they have no authenticator.
type account struct{ email, secret string }

// accept follows the invitation that the relay is given next.
func (s *site) accept() account {
	s.t.Helper()
	letter := s.relay.Next()
	token := path.Base(letter.Link())
	var offer api.LinkOffer
	check(s.t, json.Unmarshal(s.post("/api/auth/link", api.LinkToken{Token: token}, nil), &offer))
	a := account{offer.Email, offer.Secret}
	s.post("/api/auth/accept", api.Acceptance{Token: token, Password: userPassword, Code: s.code(a), Enrolment: offer.Enrolment}, nil)
	return a
}

func (s *site) code(a account) string {
	if a.secret == "" {
		return ""
	}
	return s.codes(a.secret)[0]
}

// post returns the reply to a request that must succeed.
func (s *site) post(route string, body any, header http.Header) []byte {
	s.t.Helper()
	text, err := json.Marshal(body)
	check(s.t, err)
	request, err := http.NewRequestWithContext(s.t.Context(), http.MethodPost, s.url+route, bytes.NewReader(text))
	check(s.t, err)
	maps.Copy(request.Header, header)
	response, err := s.browser().Do(request)
	check(s.t, err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		s.t.Fatalf("%s: %s: %v: %s", route, response.Status, err, reply)
	}
	return reply
}

// stepUp signs an account in, ready to write.
func (s *site) stepUp(a account) (*client.Client, client.Authority) {
	s.t.Helper()
	c, err := client.New(client.Server{URL: s.url, CA: s.certificate()})
	check(s.t, err)
	_, err = c.SignIn(s.t.Context(), api.SignIn{Firm: "example", Email: a.email, Password: userPassword, Code: s.code(a)})
	check(s.t, err)
	token, err := c.StepUp(s.t.Context(), api.StepUp{Password: userPassword, Code: s.code(a)})
	check(s.t, err)
	return c, client.Authority{StepUp: token.Token}
}

// populate has the admin record the breach that the manual names, and invite an auditor and a user at its AR.
func (s *site) populate(admin account) (auditor, arUser account) {
	s.t.Helper()
	c, by := s.stepUp(admin)
	write := func(kind *record.Kind, verb string, base record.Record, patch string) record.Record {
		receipt, err := c.Write(s.t.Context(), by, kind.Action(verb), base, []byte(patch))
		check(s.t, err)
		return receipt.Record
	}
	invite := func(mailbox, user string) account {
		profile := fmt.Appendf(nil, `{"name":"Example Newcomer","email":"%s@example.com"}`, mailbox)
		_, err := c.Invite(s.t.Context(), by, api.Invitation{User: []byte(user), Profile: profile})
		check(s.t, err)
		return s.accept()
	}
	firms, err := c.List(s.t.Context(), record.Firms)
	check(s.t, err)
	write(record.Firms, record.Update, firms[0], `{"auditorAccess":true}`)
	ar := write(record.ARs, record.Create, nil, `{"legalName":"Example Cover Ltd","type":"AR"}`).Base().ID
	write(record.Breaches, record.Create, nil, fmt.Sprintf(
		`{"arId":%q,"title":"Fee not disclosed","category":"disclosure","severity":"material","customerImpact":"none","awareAt":%q}`,
		ar, time.Now().AddDate(0, -1, 0).Format(time.RFC3339)))
	auditor = invite("auditor", fmt.Sprintf(`{"role":%q,"expiresOn":%q}`, record.Auditor, day.Of(time.Now()).AddDays(30)))
	return auditor, invite("adviser", fmt.Sprintf(`{"role":%q,"arId":%q}`, record.ARUser, ar))
}

// download saves the pack that an account can export.
func (s *site) download(a account, name string) {
	s.t.Helper()
	c, by := s.stepUp(a)
	s.write(name, string(s.post("/api/audit/export", nil, http.Header{
		"Cookie": {api.SessionCookie + "=" + c.Credentials.Cookie}, api.HeaderCSRF: {c.Credentials.CSRF}, api.HeaderStepUp: {by.StepUp},
	})))
}
