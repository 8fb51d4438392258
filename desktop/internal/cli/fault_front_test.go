//go:build unix

package cli_test

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"

	"example.com/counterfoil/server/servertest"
)

// A point is a moment in a command's talk with its server.
type point struct {
	// route is the end of a request's path. If made, the server has dealt with it, but the reply is yet to go.
	route string
	made  bool
}

// A front stands before a firm's server, and can hold a command at a point.
type front struct {
	proxy *httputil.ReverseProxy

	mu   sync.Mutex
	trap *trap
}

type trap struct {
	point
	// skip is how many times the point is passed first.
	skip    int
	reached chan struct{}
	// verdict says whether the request goes on.
	verdict chan bool
}

// behindFront returns the firm as it is reached through a new front.
func (f firm) behindFront() (firm, *front) {
	target, err := url.Parse(f.server.URL)
	must(f.t, err)
	fr := &front{proxy: httputil.NewSingleHostReverseProxy(target)}
	listener, server := httptest.NewServer(fr), *f.server
	f.t.Cleanup(listener.Close)
	server.URL, f.server = listener.URL, &server
	return f, fr
}

func (fr *front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if fr.passes(r, false) {
		reply := httptest.NewRecorder()
		fr.proxy.ServeHTTP(reply, r)
		if fr.passes(r, true) {
			maps.Copy(w.Header(), reply.Header())
			w.WriteHeader(reply.Code)
			_, _ = reply.Body.WriteTo(w) // The command may have gone.
			return
		}
	}
	panic(http.ErrAbortHandler)
}

func (fr *front) passes(r *http.Request, made bool) bool {
	t := fr.spring(r.URL.Path, made)
	if t == nil {
		return true
	}
	close(t.reached)
	select {
	case goesOn := <-t.verdict:
		return goesOn
	case <-r.Context().Done():
		return false
	}
}

func (fr *front) spring(path string, made bool) (sprung *trap) {
	fr.mu.Lock()
	defer fr.mu.Unlock()
	if t := fr.trap; t != nil && t.made == made && strings.HasSuffix(path, t.route) {
		if t.skip--; t.skip < 0 {
			sprung, fr.trap = t, nil
		}
	}
	return sprung
}

// hold runs a command as a user until it comes to the point, having passed it skip times.
func (fr *front) hold(s shell, a servertest.Account, words string, at point, skip int) (*child, *trap) {
	s.t.Helper()
	t := &trap{at, skip, make(chan struct{}), make(chan bool, 1)}
	fr.mu.Lock()
	fr.trap = t
	fr.mu.Unlock()
	c := s.as(a, 1).start(words)
	select {
	case <-t.reached:
	case <-c.ended:
		s.t.Fatalf("%s never came to %v: %s", words, at, &c.said)
	}
	return c, t
}

// kill is [front.hold], and then kills the command.
func (fr *front) kill(s shell, a servertest.Account, words string, at point, skip int) {
	s.t.Helper()
	c, t := fr.hold(s, a, words, at, skip)
	must(s.t, c.Process.Kill())
	c.mustExit(s.t, -1)
	t.verdict <- false
}

// An errand is a command, and who runs it.
type errand struct {
	by    servertest.Account
	words string
}

// race has each command sync and step up, and then lets them all write at once.
func (fr *front) race(s shell, errands ...errand) (children []*child) {
	s.t.Helper()
	var traps []*trap
	for _, e := range errands {
		c, t := fr.hold(s, e.by, e.words, point{"/step-up", true}, 0)
		children, traps = append(children, c), append(traps, t)
	}
	for _, t := range traps {
		t.verdict <- true
	}
	return children
}
