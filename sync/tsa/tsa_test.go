package tsa_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/digitorus/timestamp"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/sync/tsa"
)

func TestOnlyAFreshTokenOfTheDigestIsTaken(t *testing.T) {
	authority, digest := logtest.NewAuthority(t, "Example TSA"), evidence.Sum([]byte("checkpoint"))
	changed := func(change func(*timestamp.Request)) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			query, _ := io.ReadAll(r.Body)
			request, _ := timestamp.ParseRequest(query)
			change(request)
			query, _ = request.Marshal()
			r.Body = io.NopCloser(bytes.NewReader(query))
			authority.ServeHTTP(w, r)
		}
	}
	sends := func(reply []byte) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(reply) }
	}
	rejection, _ := timestamp.CreateErrorResponse(timestamp.Rejection, timestamp.SystemFailure)
	for says, handler := range map[string]http.Handler{
		"":                             authority,
		"does not answer this request": changed(func(r *timestamp.Request) { r.Nonce = nil }),
		"something else":               changed(func(r *timestamp.Request) { r.HashedMessage[0]++ }),
		"rejected":                     sends(rejection),
		"not an RFC 3161 reply":        sends([]byte("<html>")),
		"longer than 17 KiB":           sends(make([]byte, 1<<20)),
		"answered 307":                 http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect),
	} {
		server := httptest.NewServer(handler)
		var a tsa.Authority
		if err := a.UnmarshalText([]byte(server.URL + "/?key=secret")); err != nil {
			t.Fatal(err)
		}
		_, token, err := a.Stamp(t.Context(), digest)
		if says == "" && token.Authority != "Example TSA" || says != "" && (err == nil || !strings.Contains(err.Error(), says)) {
			t.Errorf("want %q, got %v, %v", says, token, err)
		}
		server.Close()
		if _, _, err := a.Stamp(t.Context(), digest); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("from an authority that is down: %v", err)
		}
	}
}
