package replica

import (
	"slices"
	"time"
)

// An Incident is a sync that ended in a status other than [Verified]. A replica
// keeps each for good, however well later syncs go.
type Incident struct {
	Status Status `json:"status"`
	Detail string `json:"detail"`
	// First and Last are when it was seen, by the laptop's clock. They are zero if an earlier release saw it.
	First time.Time `json:"first,omitzero"`
	Last  time.Time `json:"last,omitzero"`
}

// A Holding says that the replica has held the log's first Size entries since a time on the laptop's clock.
type Holding struct {
	Size  int64     `json:"size"`
	Since time.Time `json:"since"`
}

// noteIncident adds the state's present status to its incidents, or dates it again if it is one of them.
func (s *State) noteIncident(now time.Time) {
	s.Incidents = slices.Clone(s.Incidents)
	i := slices.IndexFunc(s.Incidents, func(seen Incident) bool { return seen.Status == s.Status && seen.Detail == s.Detail })
	if i < 0 {
		s.Incidents = append(s.Incidents, Incident{s.Status, s.Detail, now, now})
	} else {
		s.Incidents[i].Last = now
	}
}

// noteHolding keeps when the replica first held anything, and when it first held all that it now does.
func (s *State) noteHolding(now time.Time) {
	last := len(s.Held) - 1
	if s.Size() > 0 && (last < 0 || s.Held[last].Size < s.Size()) {
		s.Held = append(slices.Clone(s.Held[:min(len(s.Held), 1)]), Holding{s.Size(), now})
	}
}

// complete fills in what a state saved by release 0.1 lacks, from what it has.
func (s *State) complete() {
	if s.Incidents == nil && s.Status != Verified {
		s.noteIncident(time.Time{})
	}
	if s.Held == nil {
		s.noteHolding(s.SyncedAt)
	}
}
