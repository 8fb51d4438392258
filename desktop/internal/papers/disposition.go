package papers

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
)

// Decision is what became of an exception or a lead.
type Decision string

// The decisions.
const (
	IntoFinding Decision = "finding"
	Explained   Decision = "explained"
	SetAside    Decision = "set-aside"
)

// Decisions lists them.
var Decisions = []Decision{IntoFinding, Explained, SetAside}

// Label says the decision for a reader.
func (d Decision) Label() string {
	return map[Decision]string{IntoFinding: "In a finding", Explained: "Explained", SetAside: "Set aside"}[d]
}

// A Ruling is a decision with its reason.
type Ruling struct {
	Decision Decision `json:"decision"`
	Reason   string   `json:"reason"`
	// Finding is the one that takes the matter in.
	Finding uuid.UUID `json:"finding,omitzero"`
}

func (r Ruling) check() error {
	if (r.Decision == IntoFinding) != (r.Finding != uuid.Nil) {
		return errors.New("name a finding if, and only if, the matter is taken into one")
	}
	return cmp.Or(checkChoice("the decision", r.Decision, Decisions),
		checkGiven("the reason", r.Reason), checkText("the reason", r.Reason, MaxText))
}

// A Disposition is a ruling on one result of a check, as that rested on certain entries.
type Disposition struct {
	// ID is the id of its [Matter].
	ID      uuid.UUID `json:"id"`
	Check   string    `json:"check"`
	Subject uuid.UUID `json:"subjectId"`
	Seqs    []int64   `json:"seqs"`
	// Message is what the check said at the time.
	Message string `json:"message"`
	Ruling
}

func (d Disposition) key() (kind, uuid.UUID) { return dispositionKind, d.ID }

func (d Disposition) check() error {
	return cmp.Or(d.Ruling.check(), checkLine("the check", d.Check), checkText("the result", d.Message, MaxText))
}

// What a finding takes in is part of it.
func (d Disposition) partOf() uuid.UUID { return d.Finding }

// Dispose gives one ruling on some matters: on all, or after an error on none.
func (p *Papers) Dispose(ruling Ruling, matters ...Matter) error {
	if _, err := find[Finding](p, ruling.Finding); err != nil {
		return err
	}
	return p.put(ruling.on(matters)...)
}

// Raise adds a finding, and takes some matters into it.
func (p *Papers) Raise(f Finding, reason string, matters ...Matter) error {
	f.ID, f.At = newID(), p.stamp()
	return p.put(append(Ruling{IntoFinding, reason, f.ID}.on(matters), f)...)
}

func (r Ruling) on(matters []Matter) (dispositions []paper) {
	for _, m := range matters {
		dispositions = append(dispositions, Disposition{m.ID, m.Check, m.SubjectID, m.Seqs, shorten(m.Message, MaxText), r})
	}
	return dispositions
}

// Draft begins a finding from the rules and the facts of some matters. With no title it takes the first check's.
func Draft(title string, matters []Matter) Finding {
	var rules, facts []string
	for _, m := range matters {
		check, _ := checks.Named(m.Check)
		title = cmp.Or(title, check.Title)
		if rule := check.Title + " (" + check.Basis + ")"; !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
		facts = append(facts, strings.TrimPrefix(m.Message, "Lead: "))
	}
	return Finding{
		Title: title, Rating: Medium, Rule: strings.Join(rules, "\n"), Detail: shorten(strings.Join(facts, "\n"), MaxText),
	}
}
