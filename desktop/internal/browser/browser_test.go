package browser_test

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"testing"

	"example.com/counterfoil/desktop/internal/browser"
	"example.com/counterfoil/shared/api"
)

var visit = browser.Visit{Server: "https://counterfoil.example.com", Firm: "example", For: api.ToSignIn}

func TestOnlyAnAnswerWithTheStateIsTaken(t *testing.T) {
	var asked url.Values
	answer := func(code, state string) (int, error) {
		reply, err := http.Get("http://127.0.0.1:" + asked.Get("port") + "/?code=" + code + "&state=" + state)
		if err != nil {
			return 0, err
		}
		return reply.StatusCode, reply.Body.Close()
	}
	proof, err := visit.Prove(t.Context(), func(address string) error {
		page, _ := url.Parse(address)
		asked = page.Query()
		if status, err := answer("planted", "guess"); status != http.StatusNotFound {
			t.Errorf("a wrong state got %d, %v", status, err)
		}
		_, err := answer("right", asked.Get("state"))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	digest := sha256.Sum256([]byte(proof.Verifier))
	if proof.Code != "right" || asked.Get("challenge") != base64.RawURLEncoding.EncodeToString(digest[:]) {
		t.Errorf("got %+v for %v", proof, asked)
	}
}

func TestWaitingForTheBrowserCanBeStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	_, err := visit.Prove(ctx, func(string) error {
		stop()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
