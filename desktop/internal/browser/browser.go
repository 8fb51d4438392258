// Package browser has the user prove who they are in their own browser, with a passkey or by single
// sign-on, and receives the proof on a loopback port. That is the way of RFC 8252, with PKCE.
package browser

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"example.com/counterfoil/shared/api"
)

// patience is how long the user has, which is as long as the server gives them at the provider.
const patience = 10 * time.Minute

// An Opener shows an address in the user's browser. It does not wait for them.
type Opener func(address string) error

// A Visit is what the user is sent to their firm's server for. Email only saves them typing it.
type Visit struct {
	Server, Firm, Email string
	For                 api.Errand
}

func (v Visit) address(query url.Values) string {
	query.Set("for", string(v.For))
	query.Set("firm", v.Firm)
	query.Set("email", v.Email)
	return v.Server + api.IdentifyPath + "?" + query.Encode()
}

// Send starts an errand that ends in the browser, such as adding a passkey.
func (v Visit) Send(open Opener) error { return open(v.address(url.Values{})) }

// Prove waits until the browser brings a proof, which is of no use to any other program.
func (v Visit) Prove(ctx context.Context, open Opener) (*api.Proof, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("listen for the browser: %w", err)
	}
	state, verifier, codes := rand.Text(), rand.Text()+rand.Text(), make(chan string, 1)
	server := &http.Server{Handler: receiver(state, codes), ReadHeaderTimeout: 10 * time.Second, MaxHeaderBytes: 64 << 10}
	go server.Serve(listener) //nolint:errcheck // It ends only by being closed.
	defer server.Close()

	challenge := sha256.Sum256([]byte(verifier))
	err = open(v.address(url.Values{
		"port": {strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)}, "state": {state},
		"challenge": {base64.RawURLEncoding.EncodeToString(challenge[:])},
	}))
	if err != nil {
		return nil, fmt.Errorf("open the browser: %w", err)
	}
	select {
	case code := <-codes:
		return &api.Proof{Code: code, Verifier: verifier}, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(patience):
		return nil, errors.New("the browser did not answer within ten minutes")
	}
}

const lastPage = `<!doctype html><html lang="en-GB"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<title>Counterfoil</title><body style="font: 1.1rem system-ui; margin: 4rem; text-align: center">
<h1>Go back to Counterfoil</h1><p>It has what it needs, and will say what came of it. You can close this tab.`

// receiver ignores whatever lacks the state, since any page or program can reach a loopback port.
func receiver(state string, codes chan<- string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		query := r.URL.Query()
		if query.Get("state") != state {
			http.NotFound(w, r)
			return
		}
		// The page must be sent whole before the code is, since that closes the server.
		w.Header().Set("Content-Length", strconv.Itoa(len(lastPage)))
		w.Header().Set("Cache-Control", "no-store")
		fmt.Fprint(w, lastPage)
		_ = http.NewResponseController(w).Flush() // The code is good even if the browser has gone.
		select {
		case codes <- query.Get("code"):
		default:
		}
	}
}
