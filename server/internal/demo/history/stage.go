package history

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A stage is the server on which a plan is played.
type stage struct {
	*app.App
	ctx    context.Context
	tx     *store.LogTx
	tenant uuid.UUID
	rand   *rand.Rand

	// clock is the server's. It never passes end.
	clock, end time.Time
	// lull is the longest wait between one person's work and the next's, and busy is who worked last.
	lull time.Duration
	busy *person
	// latest is the last write, as the cause of a score.
	latest write.Cause
}

// perform plays the whole plan. An erasure needs a transaction of its own, so the rest takes two.
func (st *stage) perform(p *plan) error {
	erasedOn := p.ago(15)
	if err := st.play(p, p.start, erasedOn); err != nil {
		return err
	}
	if err := st.erase(p.admin, p.forgotten); err != nil {
		return err
	}
	if err := st.play(p, erasedOn.AddDays(1), p.today); err != nil {
		return err
	}
	// The log reaches the moment when the clock stops, even on a day when nobody is at work.
	st.clock = st.end
	return st.batch(func() error {
		if err := st.signIn(p.officers[0]); err != nil {
			return err
		}
		return st.scoreAll()
	})
}

// batch runs steps in one transaction.
func (st *stage) batch(steps func() error) error {
	return st.Store.Append(st.ctx, store.Firm(st.tenant), func(tx *store.LogTx) error {
		st.tx = tx
		return steps()
	})
}

func (st *stage) play(p *plan, first, last day.Date) error {
	return st.batch(func() error {
		for d := first; d <= last; d = d.AddDays(1) {
			if err := st.night(d); err != nil {
				return err
			}
			if err := st.workingDay(d, p.diary[d]); err != nil {
				return fmt.Errorf("on %s: %w", d.Long(), err)
			}
			delete(p.diary, d)
		}
		return nil
	})
}

// night is the server's own work: a heartbeat and, to keep the demo quick, scores only once a month.
func (st *stage) night(d day.Date) error {
	st.advanceTo(d.Start().Add(5 * time.Minute))
	if _, err := st.tx.Append(store.LogEntry(evidence.ActionHeartbeat, store.System, record.Facts{})); err != nil {
		return err
	}
	if d.Start().Day() == 1 {
		return st.scoreAll()
	}
	return st.ctx.Err()
}

func (st *stage) scoreAll() error { return st.Rescore(st.tx, uuid.Nil, write.Nightly) }

// workingDay spreads the steps over office hours.
func (st *stage) workingDay(d day.Date, steps []step) error {
	st.advanceTo(d.Start().Add(8*time.Hour + 30*time.Minute))
	st.lull, st.busy = 14*time.Hour/time.Duration(len(steps)+3), nil
	for _, next := range steps {
		if st.clock.Equal(st.end) {
			break
		}
		if err := next(st); err != nil {
			return err
		}
	}
	return nil
}

func (st *stage) advanceTo(t time.Time) {
	if t.After(st.end) {
		t = st.end
	}
	if t.After(st.clock) {
		st.clock = t
	}
}

// pause lets up to the given time go by.
func (st *stage) pause(longest time.Duration) {
	st.advanceTo(st.clock.Add(longest/4 + time.Duration(st.rand.Float64()*0.75*float64(longest))))
}

// apply makes the request as the person, and brings r's id and ETag up to date.
func (st *stage) apply(by *person, r record.Record, req write.Request) (err error) {
	if req.StepUp, err = st.authorise(by, req.Kind.Action(req.Verb), req.ID); err != nil {
		return err
	}
	done, err := st.Apply(st.tx, by.caller, req)
	if err != nil {
		return fmt.Errorf("%s.%s of %q: %w", req.Kind.Name, req.Verb, r.Title(), err)
	}
	*r.Base() = *done.Record.Base()
	st.latest = write.Cause{Action: done.Action.Name(), Seq: &done.Seq, By: by.caller.ID}
	if by.laptop == nil {
		return nil
	}
	return st.countersign(by, done.Seq)
}

// erase goes through [write.Writer.Write], which also removes the parts that the erasure covers.
func (st *stage) erase(by, leaver *person) error {
	var req write.Request
	err := st.batch(func() error {
		profile, err := st.tx.Get(record.Profiles, leaver.user.ID)
		if err == nil {
			req = changing(record.Erase, profile)
			req.StepUp, err = st.authorise(by, record.Profiles.Action(record.Erase), req.ID)
		}
		return err
	})
	if err == nil {
		_, err = st.Write(st.ctx, by.caller, req)
	}
	return err
}
