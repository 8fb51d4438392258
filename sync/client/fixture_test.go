package client

import (
	"bufio"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// connected returns a client whose every connection is a pipe to serve. The
// server's end then stays open, and silent, until the test ends.
func connected(t *testing.T, serve func(net.Conn)) *Client {
	c, err := New(Server{URL: "http://localhost"})
	check(t, err)
	c.http.Transport.(*http.Transport).DialContext = func(context.Context, string, string) (net.Conn, error) {
		near, far := net.Pipe()
		context.AfterFunc(t.Context(), func() { far.Close() })
		go serve(far)
		return near, nil
	}
	return c
}

// answering returns a client whose server reads each request, and writes the raw reply.
func answering(t *testing.T, reply func() io.Reader) *Client {
	return connected(t, func(conn net.Conn) {
		for requests := bufio.NewReader(conn); ; {
			request, err := http.ReadRequest(requests)
			if err != nil {
				return
			}
			// Either fails only because the client has gone.
			_, _ = io.Copy(io.Discard, request.Body)
			_, _ = io.Copy(conn, reply())
		}
	})
}

func exampleLog(t *testing.T) *logtest.Log {
	l := logtest.New(t, time.Date(1999, 5, 1, 9, 0, 0, 0, time.UTC))
	for i := range byte(5) {
		id := uuid.UUID{15: i + 1}
		l.Add(evidence.Event{Action: "review.create", SubjectType: "review", SubjectID: id}, "", fmt.Sprintf(`{"id":%q}`, id))
	}
	return l
}

// streamHead begins the reply to a sync. It lacks the blank line.
func streamHead(l *logtest.Log, encoding string) string {
	return fmt.Sprintf("HTTP/1.1 200 OK\r\n%s: %s\r\nContent-Encoding: %s\r\n",
		api.HeaderCheckpoint, base64.StdEncoding.EncodeToString(l.Checkpoint().Note), encoding)
}

func sized(head, body string) string {
	return fmt.Sprintf("%sContent-Length: %d\r\n\r\n%s", head, len(body), body)
}

// syncAndVerify fetches the whole log, as a replica's first sync does.
func syncAndVerify(ctx context.Context, c *Client, key evidence.Key) error {
	return c.Entries(ctx, 0, func(goal evidence.Checkpoint, entries evidence.Entries) error {
		v, err := evidence.NewVerifier(evidence.Trust(key), goal, evidence.Options{})
		if err == nil {
			err = v.Feed(entries, nil)
		}
		if err == nil {
			_, err = v.Finish()
		}
		return err
	})
}
