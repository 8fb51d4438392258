package evidence

import (
	"runtime"
	"slices"
	"sync"
	"time"
)

// recentDates is how many entries may come between a checkpoint and its stamp before
// the date of the first is forgotten. The next delay is then overstated, never understated.
const recentDates = 128

// A StampCheck checks each of a log's timestamps, on all cores. Give it to a
// [Verifier] in its [Options]. With no roots it checks no token's signature.
type StampCheck struct {
	stamps Stamps
	trust  *TSATrust
	// running are the stamps whose verdicts have yet to be counted, in order.
	running []*stampVerdict
}

type stampVerdict struct {
	done  sync.WaitGroup
	event Event
	// fault is why the stamp is false. Otherwise stamped is set, if it is trusted.
	fault   error
	stamped Stamped
	next    time.Time
}

// NewStampCheck goes on from what the same roots made of the entries so far: the zero [Stamps], for none.
func NewStampCheck(roots []TSARoot, from Stamps) *StampCheck {
	from.Recent, from.Faults = slices.Clone(from.Recent), slices.Clone(from.Faults)
	c := &StampCheck{stamps: from}
	if len(roots) > 0 {
		c.trust = NewTSATrust(roots)
	}
	return c
}

// observe takes the next entry, and the tree of those before it.
func (c *StampCheck) observe(entry *Checked, before Tree) {
	s := &c.stamps
	if s.Examined == 0 {
		s.Waiting = entry.Parsed.At.Truncate(time.Second)
	}
	s.Examined++
	s.Recent = append(s.Recent[max(len(s.Recent)+1-recentDates, 0):], entry.Parsed.At.Unix())
	// A body that is absent is lost or withheld, which the verifier reports.
	if entry.Parsed.Action != ActionTimestamp || entry.Body == nil && !entry.Parsed.BodyHash.IsZero() {
		return
	}
	v := &stampVerdict{event: entry.Parsed}
	body, tree, recent := slices.Clone(entry.Body), before.Clone(), s.Recent
	v.done.Go(func() { v.fault = c.judge(v, body, tree, recent) })
	c.running = append(c.running, v)
	if len(c.running) > 16*runtime.GOMAXPROCS(0) {
		c.countOldest()
	}
}

// judge runs on any goroutine. recent ends with the date of the stamp's own entry.
func (c *StampCheck) judge(v *stampVerdict, body []byte, before Tree, recent []int64) error {
	stamp, err := ReadStamp(body)
	if err == nil {
		err = stamp.fits(before)
	}
	if err != nil || c.trust == nil {
		return err
	}
	token, err := OpenToken(stamp.Token, stamp.Checkpoint.Digest())
	if err != nil || !c.trust.Trusts(token) {
		return err
	}
	v.stamped = Stamped{Authority: token.Authority, Size: stamp.Checkpoint.Size, At: token.At}
	if i := int64(len(recent)-1) - (before.Size - stamp.Checkpoint.Size); i >= 0 {
		v.next = time.Unix(recent[i], 0).UTC()
	}
	return nil
}

func (c *StampCheck) countOldest() {
	v := c.running[0]
	c.running = c.running[1:]
	v.done.Wait()
	switch {
	case v.fault != nil:
		c.stamps.reject(&v.event, v.fault)
	case v.stamped.Size == 0:
		c.stamps.Untrusted++
	default:
		c.stamps.anchor(v.stamped, v.next)
	}
}

// Finish returns what the stamps show. That is evidence only if the verifier has passed the log.
func (c *StampCheck) Finish() Stamps {
	for len(c.running) > 0 {
		c.countOldest()
	}
	return c.stamps
}
