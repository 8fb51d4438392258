package web

import (
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/shared/refusal"
)

// Rates are requests a minute, on each instance. All are for one session, but for sign-ins and checkpoints.
type Rates struct {
	SignIns     int `default:"5" help:"Sign-ins a minute from one address."`
	Lists       int `default:"120" help:"List and sync requests a minute."`
	Details     int `default:"240" help:"Reads of one record or file a minute."`
	AuditReads  int `default:"60" help:"Reads of the audit log a minute."`
	Writes      int `default:"30" help:"Writes a minute."`
	Returns     int `default:"10" help:"MI returns submitted a minute."`
	StepUps     int `default:"10" help:"Step-ups a minute. One may cover a list of terminal actions."`
	Checkpoints int `default:"30" help:"Checkpoints that replicas show, a minute from one address."`
}

// A Bucket is a class of request with a rate of its own.
type Bucket int

// The buckets, one for each of the [Rates].
const (
	SignIns Bucket = iota
	Lists
	Details
	AuditReads
	Writes
	Returns
	StepUps
	Checkpoints
)

// A Limiter keeps a token bucket for each caller and class of request.
type Limiter struct {
	perMinute [8]int
	now       func() time.Time

	mu      sync.Mutex
	buckets map[limitKey]*rate.Limiter
	tidied  time.Time
}

type limitKey struct {
	bucket Bucket
	who    string
}

// NewLimiter returns a limiter on the given clock.
func NewLimiter(r Rates, now func() time.Time) *Limiter {
	return &Limiter{
		perMinute: [...]int{r.SignIns, r.Lists, r.Details, r.AuditReads, r.Writes, r.Returns, r.StepUps, r.Checkpoints},
		now:       now, buckets: map[limitKey]*rate.Limiter{},
	}
}

// Session takes one request from a session's bucket, or refuses.
func (l *Limiter) Session(bucket Bucket, c *auth.Caller) error {
	return l.take(limitKey{bucket, c.SessionID.String()})
}

// Address takes one sign-in from an address's bucket, or refuses.
func (l *Limiter) Address(client auth.Client) error { return l.Stranger(SignIns, client) }

// Stranger takes one request with no session from an address's bucket, or refuses. An
// IPv6 host has a whole /64 to choose from, so that counts as one address.
func (l *Limiter) Stranger(bucket Bucket, client auth.Client) error {
	if addr, err := netip.ParseAddr(client.IP); err == nil && addr.Is6() {
		client.IP = netip.PrefixFrom(addr, 64).Masked().String()
	}
	return l.take(limitKey{bucket, client.IP})
}

func (l *Limiter) take(key limitKey) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	now, perMinute := l.now(), l.perMinute[key.bucket]
	l.tidy(now)
	bucket := l.buckets[key]
	if bucket == nil {
		bucket = rate.NewLimiter(rate.Limit(perMinute)/60, perMinute)
		l.buckets[key] = bucket
	}
	if bucket.AllowN(now, 1) {
		return nil
	}
	seconds := 60/max(perMinute, 1) + 1
	refused := refusal.New(refusal.RateLimited, "That is more than %d such requests a minute. Try again in %d seconds.",
		perMinute, seconds)
	refused.Details.RetryAfter = seconds
	return refused
}

// tidy forgets the buckets that are full again.
func (l *Limiter) tidy(now time.Time) {
	if now.Sub(l.tidied) < time.Minute {
		return
	}
	l.tidied = now
	for key, bucket := range l.buckets {
		if bucket.TokensAt(now) >= float64(bucket.Burst()) {
			delete(l.buckets, key)
		}
	}
}
