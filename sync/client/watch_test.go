package client

import (
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/klauspost/compress/zstd"
)

// These tests run on synctest's clock, where waiting takes no time and a wait
// that nothing would end fails as a deadlock.

func wantOffline(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, ErrOffline) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got %v, want ErrOffline and %q", err, cause)
	}
}

func TestAStreamThatStallsAtAnyByteIsGivenUpAsOffline(t *testing.T) {
	l, random := exampleLog(t), rand.New(rand.NewPCG(1, 2))
	for _, form := range [][2]string{{"identity", string(l.Stream(0))}, {"zstd", string(zstd.EncodeTo(nil, l.Stream(0)))}} {
		whole := sized(streamHead(l, form[0]), form[1])
		body := len(whole) - len(form[1])
		stalls := []int{0, 20, body - 1, body, len(whole) - 1, len(whole)}
		for range 40 {
			stalls = append(stalls, body+random.IntN(len(form[1])))
		}
		for _, at := range stalls {
			synctest.Test(t, func(t *testing.T) {
				c := answering(t, func() io.Reader { return strings.NewReader(whole[:at]) })
				switch err := syncAndVerify(t.Context(), c, l.Key); {
				case at < body:
					wantOffline(t, err, "did not answer")
				case at < len(whole):
					wantOffline(t, err, "stopped sending")
				default:
					check(t, err)
				}
			})
		}
	}
}

func TestAStalledReplyOrRefusalIsGivenUpAsOffline(t *testing.T) {
	for _, status := range []string{"200 OK", "403 Forbidden"} {
		synctest.Test(t, func(t *testing.T) {
			c := answering(t, func() io.Reader { return strings.NewReader("HTTP/1.1 " + status + "\r\n\r\n{") })
			_, err := c.Me(t.Context())
			wantOffline(t, err, "stopped sending")
		})
	}
}

func TestAServerThatTakesNoneOfARequestIsGivenUpAsOffline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := connected(t, func(net.Conn) {})
		wantOffline(t, c.do(t.Context(), request{method: http.MethodPost, body: strings.NewReader("{}")}), "did not answer")
	})
}

// A trickle gives a hundred bytes at a time, each after a pause.
type trickle struct {
	text  *strings.Reader
	pause time.Duration
}

func (r trickle) Read(p []byte) (int, error) {
	if r.text.Len() > 0 {
		time.Sleep(r.pause)
	}
	return r.text.Read(p[:min(len(p), 100)])
}

func TestWhatIsSlowButMovingIsWaitedFor(t *testing.T) {
	l := exampleLog(t)
	synctest.Test(t, func(t *testing.T) {
		long := answering(t, func() io.Reader {
			hour := "{" + strings.Repeat(" ", 3600*leastRate) + "}"
			return trickle{strings.NewReader(sized("HTTP/1.1 200 OK\r\n", hour)), 100 * time.Second / leastRate}
		})
		_, err := long.Me(t.Context())
		check(t, err)

		c := answering(t, func() io.Reader {
			return trickle{strings.NewReader(sized(streamHead(l, "identity"), string(l.Stream(0)))), 100 * time.Second / leastRate}
		})
		check(t, syncAndVerify(t.Context(), c, l.Key))

		c = answering(t, func() io.Reader { return strings.NewReader("HTTP/1.1 204 No Content\r\n\r\n") })
		check(t, c.do(t.Context(), request{
			method: http.MethodPost, body: trickle{strings.NewReader(string(l.Stream(0))), patience - time.Second},
		}))
	})
}

func TestAReplyThatTricklesIsGivenUpWithinMinutes(t *testing.T) {
	l := exampleLog(t)
	synctest.Test(t, func(t *testing.T) {
		began, pause := time.Now(), stall-time.Second
		c := answering(t, func() io.Reader {
			head := strings.NewReader(streamHead(l, "identity") + "\r\n")
			return io.MultiReader(head, trickle{strings.NewReader(string(l.Stream(0))), pause})
		})
		wantOffline(t, syncAndVerify(t.Context(), c, l.Key), "too slowly")
		if took := time.Since(began); took > 2*stall {
			t.Errorf("it was waited for for %s", took)
		}
		time.Sleep(pause) // The server finds that the client has gone.
	})
}

func TestAStreamThatUnpacksToNothingIsRefused(t *testing.T) {
	l := exampleLog(t)
	skippable := "\x50\x2a\x4d\x18\x00\x04\x00\x00" + strings.Repeat("x", 1024)
	c := answering(t, func() io.Reader {
		return strings.NewReader(sized(streamHead(l, "zstd"), strings.Repeat(skippable, 2*maxPadding/1024)))
	})
	if err := syncAndVerify(t.Context(), c, l.Key); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
}
