package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

type proposalsCommand struct {
	List    proposalsListCommand    `cmd:"" default:"withargs" help:"List what awaits a second signer, with what each would change."`
	Approve proposalsApproveCommand `cmd:"" help:"Approve another's proposal, by taking its action yourself."`
	Require proposalsRequireCommand `cmd:"" help:"Say which terminal actions take two people, or propose a change to that."`
}

func (proposalsCommand) Help() string {
	return "Where an action takes two people, act proposes it. act also declines or withdraws a proposal.\n\n" +
		example("proposals require annual-review.sign-off ar.terminate --replica firm", "proposals --replica firm",
			"proposals approve 5c1e09af --replica firm", `act proposals decline 5c1e09af --set declineReason="Not yet" --replica firm`)
}

type proposalsListCommand struct{ replicaFlag }

func (l *proposalsListCommand) Run(c *console) error {
	return c.read(viewFlags{replicaFlag: l.replicaFlag}, func(r reading) error {
		var labels []string
		for _, name := range r.view.Firm().SecondSigner {
			labels = append(labels, record.Label(name))
		}
		c.say("Takes two people: %s.", either(labels == nil, "nothing", strings.Join(labels, "; ")))
		pending := slices.DeleteFunc(view.All[*record.Proposal](r.view, uuid.Nil),
			func(p *record.Proposal) bool { return p.Status != record.PendingApproval })
		for _, p := range pending {
			read, err := r.ReadProposal(r.view, p)
			if err != nil {
				return err
			}
			c.sayProposal(r.view, p, read)
			c.emit(struct {
				Proposal   *record.Proposal `json:"proposal"`
				Changes    []change         `json:"changes"`
				CanApprove bool             `json:"canApprove"`
			}{p, changesOf(read.Changes), read.WhyNot == nil})
		}
		if len(pending) == 0 {
			c.say("Nothing awaits a second signer.")
		}
		return nil
	})
}

func (c *console) sayProposal(v *view.View, p *record.Proposal, read review.Proposed) {
	c.say("%s  %s: %s. Proposed by %s on %s.", shortID(p.ID), p.Title(), v.FullTitle(read.Subject),
		v.Name(record.Users.Name, p.ProposedBy), day.Clock(p.CreatedAt.Time()))
	c.facts(changeFacts(read.Changes)...)
	if read.WhyNot != nil && v.Actor().Role != "" {
		c.say("  You cannot approve it. %v", read.WhyNot)
	}
}

type proposalsApproveCommand struct {
	ID string `arg:"" help:"The proposal's id, or the start or end of it."`
	replicaFlag
}

func (a *proposalsApproveCommand) Run(c *console) error {
	return c.write(a.replicaFlag, func(r reading) (none review.Write, _ error) {
		found, err := findRecord(r.view, a.ID, record.Proposals)
		if err != nil {
			return none, err
		}
		p := found.(*record.Proposal)
		// A name such as "Terminate an AR" could come to mean another proposal by the time of the sync.
		if !fitsID(p.ID, a.ID) {
			return none, misusef("give the proposal's id, as counterfoil proposals lists it")
		}
		read, err := r.ReadProposal(r.view, p)
		if err := errors.Join(err, read.WhyNot); err != nil {
			return none, err
		}
		c.sayProposal(r.view, p, read)
		_, err = c.forecast(r.Review, r.view, []review.Step{read.Approval})
		return read.Approval.Write(), err
	}, "Approved")
}

type proposalsRequireCommand struct {
	Actions []string `arg:"" optional:"" name:"action" help:"All that are to take two people, from: ${terminal}."`
	Off     bool     `help:"Let one person take any action."`
	Reason  string   `help:"Why, for the log."`
	replicaFlag
}

func (q *proposalsRequireCommand) Run(c *console) error {
	if q.Off == (len(q.Actions) > 0) {
		return misusef("give either the actions, or --off")
	}
	return c.write(q.replicaFlag, func(r reading) (review.Write, error) {
		firm := view.One[*record.Firm](r.view, r.view.State.Key.Tenant())
		action := record.Firms.Action(record.RequireSecondSigner)
		if firm == nil {
			return review.Write{}, errors.New("the log has no record of the firm")
		}
		edited := record.Clone(firm)
		edited.SecondSigner = q.Actions
		step := review.NewStep(r.view, action, firm, action.Patch(firm, edited, record.Facts{Reason: q.Reason}))
		// It is tried here first, so that a slip costs no code.
		change := &record.Change{Now: r.Replica.Now(), Actor: r.view.Actor(), Before: firm, Records: r.view}
		_, err := action.Apply(step.Patch, change)
		return step.Write(), err
	}, "The rule is changed")
}

func terminalActions() string { return strings.Join(record.Firms.Field("secondSigner").Choices, ", ") }

func proposedAs(p record.Record) string {
	return "Proposed as " + shortID(p.Base().ID) + ". Nothing changes until a second signer approves it."
}
