package evidence

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
)

// Stamps is what a log's timestamps show to someone who trusts certain roots.
// It is also all that a [StampCheck] needs to go on from where it stopped.
type Stamps struct {
	// Examined is the number of entries that have been looked at.
	Examined int64 `json:"examined"`
	// Each stamp is counted once. One that is not false, and leads to no root, is untrusted.
	Trusted   int64 `json:"trusted,omitzero"`
	Untrusted int64 `json:"untrusted,omitzero"`
	False     int64 `json:"false,omitzero"`
	// Faults say what is wrong with the first few false stamps.
	Faults []Failure `json:"faults,omitzero"`

	// First is the first trusted stamp, and Last the one that reaches furthest.
	First Stamped `json:"first,omitzero"`
	Last  Stamped `json:"last,omitzero"`
	// Initial is the longest that an entry waited for the first, and Later the longest that one waited after that.
	Initial Delay `json:"initial,omitzero"`
	Later   Delay `json:"later,omitzero"`
	// Waiting is the date of the first entry that no trusted stamp covers, or a date before it.
	Waiting time.Time `json:"waiting,omitzero"`
	// Recent are the dates of the newest entries, in seconds since 1970.
	Recent []int64 `json:"recent,omitzero"`
}

// Stamped says that the log's first Size entries existed at a time on an authority's clock.
type Stamped struct {
	Authority string    `json:"authority"`
	Size      int64     `json:"size"`
	At        time.Time `json:"at"`
}

func (s Stamped) String() string {
	return fmt.Sprintf("Stamped by %s through entry %s, on %s.", s.Authority, Number(s.Size-1), day.Clock(s.At))
}

// A Delay is the time from an entry's date to its first trusted stamp: how far it could have been backdated.
type Delay struct {
	Seq     int64 `json:"seq"`
	Seconds int64 `json:"seconds"`
}

// Longest returns how far any stamped entry could have been backdated.
func (s Stamps) Longest() Delay {
	if s.Later.Seconds > s.Initial.Seconds {
		return s.Later
	}
	return s.Initial
}

// Equal reports whether the two reach the same conclusions.
func (s Stamps) Equal(other Stamps) bool {
	return s.Examined == other.Examined && s.Trusted == other.Trusted && s.Untrusted == other.Untrusted &&
		s.False == other.False && s.First.equal(other.First) && s.Last.equal(other.Last) &&
		s.Initial == other.Initial && s.Later == other.Later && s.Waiting.Equal(other.Waiting) &&
		slices.EqualFunc(s.Faults, other.Faults, func(a, b Failure) bool { return a.Seq == b.Seq })
}

func (s Stamped) equal(other Stamped) bool {
	return s.Authority == other.Authority && s.Size == other.Size && s.At.Equal(other.At)
}

// anchor takes in a trusted stamp. next is the date of the first entry beyond it, or zero if that is not known.
func (s *Stamps) anchor(stamp Stamped, next time.Time) {
	s.Trusted++
	if stamp.Size <= s.Last.Size {
		return
	}
	// Dates never fall, so the first of the entries that were waiting has waited longest.
	delay := Delay{Seq: s.Last.Size, Seconds: max(stamp.At.Unix()-s.Waiting.Unix(), 0)}
	if s.First.Size == 0 {
		s.First, s.Initial = stamp, delay
	} else if delay.Seconds >= s.Later.Seconds {
		s.Later = delay
	}
	s.Last = stamp
	if !next.IsZero() {
		s.Waiting = next
	}
}

func (s *Stamps) reject(e *Event, why error) {
	s.False++
	if len(s.Faults) < maxNamed {
		s.Faults = append(s.Faults, *failAt(FalseStamp, e, "is a false timestamp: %v.", why))
	}
}
