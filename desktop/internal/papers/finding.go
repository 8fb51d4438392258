package papers

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Rating is how much a finding matters.
type Rating string

// The ratings.
const (
	Low      Rating = "low"
	Medium   Rating = "medium"
	High     Rating = "high"
	Critical Rating = "critical"
)

// Ratings lists them, lowest first.
var Ratings = []Rating{Low, Medium, High, Critical}

// A Finding is a reviewer's conclusion, with the entries that it rests on.
type Finding struct {
	ID             uuid.UUID `json:"id"`
	Title          string    `json:"title"`
	Detail         string    `json:"detail,omitzero"`
	Recommendation string    `json:"recommendation,omitzero"`
	Rating         Rating    `json:"rating"`
	Pins           []Pin     `json:"pins,omitempty"`
	// At is when it was last saved.
	At time.Time `json:"at"`
}

func (f Finding) key() (kind, uuid.UUID) { return findingKind, f.ID }

func (f Finding) check() error {
	if !slices.Contains(Ratings, f.Rating) {
		return fmt.Errorf("a finding is rated low, medium, high or critical, not %.40q", f.Rating)
	}
	if len(f.Pins) > MaxPins {
		return fmt.Errorf("a finding cites at most %d entries, not %d", MaxPins, len(f.Pins))
	}
	for _, pin := range f.Pins {
		if err := pin.check(); err != nil {
			return err
		}
	}
	return cmp.Or(checkGiven("the finding's title", f.Title), checkLine("the finding's title", f.Title),
		checkText("the finding's detail", f.Detail, MaxText), checkText("the recommendation", f.Recommendation, MaxText))
}

// SaveFinding adds a finding that has no id, or replaces the one with its id.
func (p *Papers) SaveFinding(f Finding) (Finding, error) {
	saved := f
	saved.At = p.stamp()
	if f.ID == uuid.Nil {
		saved.ID = newID()
	} else if findings, err := list[Finding](p); !slices.ContainsFunc(findings, func(old Finding) bool { return old.ID == f.ID }) {
		return f, cmp.Or(err, fmt.Errorf("the working papers have no finding with the id %s", f.ID))
	}
	if err := p.put(saved); err != nil {
		return f, err
	}
	return saved, nil
}

// Findings returns the findings, gravest first and then oldest first.
func (p *Papers) Findings() ([]Finding, error) {
	findings, err := list[Finding](p)
	slices.SortStableFunc(findings, func(a, b Finding) int { return slices.Index(Ratings, b.Rating) - slices.Index(Ratings, a.Rating) })
	return findings, err
}
