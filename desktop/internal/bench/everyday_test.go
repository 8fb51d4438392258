//go:build linux

package bench

import (
	"context"
	"crypto/rand"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// everyday is the times of the jobs that must not grow with the log, as a window that is already unlocked does them.
type everyday struct {
	entries       int64
	sync10, write time.Duration
}

const rounds = 41

func (s *bench) everydayJobs(b *testing.B) {
	w, err := review.Open(s.replica, demotest.Passphrase)
	check(b, err)
	defer w.Close()
	awaitQuiet(b)
	large := s.everyday(b, w, s.firm)
	size := figure{float64(s.small.entries), "baseline-entries"}
	s.report(b, "sync-10", usage{wall: large.sync10}, s.small.sync10, size)
	s.report(b, "one-write", usage{wall: large.write}, s.small.write, size)
}

func (s *bench) everyday(b *testing.B, w *review.Review, firm demotest.Firm) everyday {
	v, err := w.View("")
	check(b, err)
	active, err := v.Select(view.Query{Kind: record.ARs.Route}.With("status", string(record.Active)))
	check(b, err)
	ar, err := v.Get(record.ARs, active.Outline(0).ID)
	check(b, err)

	// The first write takes the step-up that the rest use.
	var stepUp string
	first, typed := fileBreach(ar.Base().ID), s.freshCredentials(b, firm.Account(record.Officer))
	send := first.Send
	first.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		stepUp = by.StepUp
		return send(ctx, c, by)
	}
	_, err = w.Do(b.Context(), first, &typed)
	check(b, err)
	c, err := w.Client()
	check(b, err)

	e := everyday{entries: v.Log.Size}
	e.sync10 = inTurn(rounds, func() usage {
		// The sync's own entry is the tenth.
		for range 9 {
			receipt, err := c.Write(b.Context(), client.Authority{StepUp: stepUp}, record.ARs.Action(record.Update), ar, fmt.Appendf(nil, `{"notes":%q}`, rand.Text()))
			check(b, err)
			ar = receipt.Record
		}
		return usage{wall: timed(func() { check(b, w.Sync(b.Context(), nil)) })}
	})[0].wall
	e.write = inTurn(rounds, func() usage {
		return usage{wall: timed(func() {
			_, err := w.Do(b.Context(), fileBreach(ar.Base().ID), nil)
			check(b, err)
		})}
	})[0].wall
	return e
}

// fileBreach is a write that has the AR scored again.
func fileBreach(ar uuid.UUID) review.Write {
	return review.Act(record.Breaches.Action(record.Create), nil, fmt.Appendf(nil,
		`{"arId":%q,"title":"Fee disclosure sent late","description":"It went two days after the application.","category":"disclosure",`+
			`"severity":"minor","customerImpact":"potential","awareAt":%q}`, ar, time.Now().Add(-time.Hour).Format(time.RFC3339)))
}

// freshCredentials waits, if it must, for a code that has not been used.
func (s *bench) freshCredentials(b *testing.B, account demotest.Account) review.Credentials {
	const step = 30 * time.Second
	time.Sleep(time.Until(s.lastSignIn.Truncate(step).Add(step)))
	defer func() { s.lastSignIn = time.Now() }()
	return s.demo.Credentials(b, account)
}
