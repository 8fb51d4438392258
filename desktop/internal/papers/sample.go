package papers

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/record"
)

// Saved is a sample that the reviewer is working through.
type Saved struct {
	ID   uuid.UUID `json:"id"`
	Name string    `json:"name"`
	sample.Sample
	At time.Time `json:"at"`
}

func (s Saved) key() (kind, uuid.UUID) { return sampleKind, s.ID }

func (s Saved) check() error {
	if record.Lookup(s.Query.Kind) == nil {
		return fmt.Errorf("there is no kind of record called %.40q", s.Query.Kind)
	}
	if len(s.Items) > s.Size {
		return fmt.Errorf("a sample of %d cannot hold %d records", s.Size, len(s.Items))
	}
	return cmp.Or(checkGiven("the sample's name", s.Name), checkLine("the sample's name", s.Name),
		checkText("the sample's filter", s.Query.Text, MaxText), s.Check())
}

// SaveSample keeps a sample under a name.
func (p *Papers) SaveSample(name string, s sample.Sample) (Saved, error) {
	saved := Saved{ID: newID(), Name: name, Sample: s, At: p.stamp()}
	return saved, p.put(saved)
}

// Samples returns the saved samples, oldest first.
func (p *Papers) Samples() ([]Saved, error) { return list[Saved](p) }

// Progress returns the newest tick on each of the sample's records that has one.
func (p *Papers) Progress(s Saved) (done map[uuid.UUID]Mark, err error) {
	drawn := make(map[uuid.UUID]bool, len(s.Items))
	for _, item := range s.Items {
		drawn[item.ID] = true
	}
	marks, err := list[Mark](p)
	done = map[uuid.UUID]Mark{}
	for _, m := range marks {
		// A user's account, profile and sign-ins all share one id.
		if m.Type == Tick && drawn[m.Pin.ID] && record.Lookup(m.Pin.Kind) == record.Lookup(s.Query.Kind) {
			done[m.Pin.ID] = m
		}
	}
	return done, err
}
