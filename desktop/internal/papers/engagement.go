package papers

import (
	"cmp"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/shared/day"
)

// An Engagement says what the review is, and who it is by and for.
type Engagement struct {
	Title     string `json:"title,omitzero"`
	Reference string `json:"reference,omitzero"`
	Reviewer  string `json:"reviewer,omitzero"`
	Client    string `json:"client,omitzero"`
	Scope     string `json:"scope,omitzero"`
	// From and To are the period under review. Either may be empty.
	From       day.Date          `json:"from,omitzero"`
	To         day.Date          `json:"to,omitzero"`
	Thresholds checks.Thresholds `json:"thresholds,omitempty"`
}

// There is only ever one engagement.
func (Engagement) key() (kind, uuid.UUID) { return engagementKind, uuid.Max }

func (e Engagement) check() error {
	if err := checkDates("the period", e.From, e.To); err != nil {
		return err
	}
	if e.To != "" && e.To < e.From {
		return errors.New("the period ends before it begins")
	}
	return cmp.Or(checkLine("the title", e.Title), checkLine("the reference", e.Reference),
		checkLine("the reviewer", e.Reviewer),
		checkLine("the client", e.Client), checkText("the scope", e.Scope, MaxScope), e.Thresholds.Validate())
}

// Engagement returns the engagement, which is blank until one is set.
func (p *Papers) Engagement() (Engagement, error) {
	stored, err := list[Engagement](p)
	if len(stored) == 0 {
		return Engagement{}, err
	}
	return stored[0], err
}

// SetEngagement replaces the engagement.
func (p *Papers) SetEngagement(e Engagement) error { return p.put(e) }
