package papers

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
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
	// Citations are the passages of documents that it rests on.
	Citations []Citation `json:"citations,omitempty"`

	// Rule is what the firm had to do, and Detail above is what it did.
	Rule  string `json:"rule,omitzero"`
	Cause string `json:"cause,omitzero"`
	Harm  string `json:"harm,omitzero"`
	// Reportable marks a matter that the FCA must be told of.
	Reportable bool `json:"reportable,omitzero"`

	// Response is the firm's. Owner is who will put it right, by the date Due.
	Response string   `json:"response,omitzero"`
	Owner    string   `json:"owner,omitzero"`
	Due      day.Date `json:"due,omitzero"`
	// Retest is what the reviewer did to confirm the remedy, before closing the finding.
	Retest string   `json:"retest,omitzero"`
	Closed day.Date `json:"closed,omitzero"`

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
	if f.Closed != "" && strings.TrimSpace(f.Retest) == "" {
		return errors.New("to close a finding, say how its remedy was retested")
	}
	return cmp.Or(checkGiven("the finding's title", f.Title), checkLine("the finding's title", f.Title),
		checkText("the finding's detail", f.Detail, MaxText), checkText("the recommendation", f.Recommendation, MaxText),
		checkText("the rule", f.Rule, MaxText), checkText("the cause", f.Cause, MaxText),
		checkText("the harm", f.Harm, MaxText), checkText("the firm's response", f.Response, MaxText),
		checkLine("the owner", f.Owner), checkText("the retest", f.Retest, MaxText),
		checkDates("the finding", f.Due, f.Closed), checkCitations(f.Citations...))
}

// Status says how far the finding is from closure.
func (f Finding) Status(today day.Date) string {
	switch {
	case f.Closed != "":
		return "Closed"
	case f.Due != "" && f.Due < today:
		return "Overdue"
	case f.Response == "":
		return "Awaiting response"
	}
	return "Open"
}

// SaveFinding adds a finding that has no id, or replaces the one with its id.
func (p *Papers) SaveFinding(f Finding) (Finding, error) {
	old, err := find[Finding](p, f.ID)
	if err != nil {
		return f, err
	}
	saved := f
	saved.ID, saved.At = cmp.Or(f.ID, newID()), old.At
	// Saving it unchanged must not clear its sign-offs.
	if !reflect.DeepEqual(saved, old) {
		saved.At = p.stamp()
	}
	if err := p.put(saved); err != nil {
		return f, err
	}
	return saved, nil
}

// Findings returns the findings, gravest first and then oldest first.
func (p *Papers) Findings() ([]Finding, error) {
	findings, err := list[Finding](p)
	return gravestFirst(findings), err
}

func gravestFirst(findings []Finding) []Finding {
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return slices.Index(Ratings, b.Rating) - slices.Index(Ratings, a.Rating)
	})
	return findings
}
