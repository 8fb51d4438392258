package cli

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type papersDispose struct {
	IDs []string `arg:"" optional:"" name:"id" help:"The exceptions and leads, by the ids that this command lists."`
	replicaFlag
	Check []string `placeholder:"NAME" help:"Those of this check. May be repeated."`
	AR    string   `name:"ar" placeholder:"AR" help:"Those of this AR: its id, name or FRN."`
	Open  bool     `help:"Those that are open."`

	As      papers.Decision `enum:",finding,explained,set-aside" default:"" placeholder:"DECISION" help:"One of finding, explained and set-aside."`
	Reason  string          `placeholder:"TEXT" help:"Why."`
	Finding string          `xor:"finding" placeholder:"ID" help:"The finding that takes them in. Left out, a new one is begun."`
	Title   string          `xor:"finding" placeholder:"TEXT" help:"The new finding's title."`
}

func (papersDispose) Help() string {
	return "Without --as, it lists them. With it, the filters choose only among the open ones: name one by its id to " +
		"decide it again. A disposition reopens if the entries behind its result change.\n\n" + example(
		"papers dispose --open --replica review",
		"papers dispose 7d40b2c1 --as explained --reason 'The firm showed us the receipt.' --replica review",
		"papers dispose --check outside-scope --as finding --reason 'Confirmed.' --replica review")
}

func (p *papersDispose) Run(c *console) error {
	switch {
	case p.As == "" && p.Reason+p.Finding+p.Title != "":
		return misusef("give the decision, with --as")
	case p.As != papers.IntoFinding && p.Finding+p.Title != "":
		return misusef("--finding and --title are for --as finding")
	case p.As != "" && p.IDs == nil && p.Check == nil && p.AR == "" && !p.Open:
		return misusef("say which to dispose of: give their ids, or --check, --ar or --open")
	}
	return c.withWork(p.replicaFlag, func(r reading, checked *review.Checked, work *review.Work) error {
		chosen, err := p.choose(r, work.Matters)
		if err != nil {
			return err
		}
		if p.As != "" {
			if work, err = p.dispose(checked, work, chosen); err != nil {
				return err
			}
		}
		ids := map[uuid.UUID]bool{}
		for _, m := range chosen {
			ids[m.ID] = true
		}
		open := 0
		for _, m := range work.Matters {
			if ids[m.ID] {
				c.sayMatter(work, m)
			}
			open += either(m.Open(), 1, 0)
		}
		c.say("Still open: %s of %s.", evidence.Number(int64(open)), evidence.Number(int64(len(work.Matters))))
		return nil
	})
}

func (p *papersDispose) choose(r reading, matters []papers.Matter) (chosen []papers.Matter, err error) {
	for _, name := range p.Check {
		if _, ok := checks.Named(name); !ok {
			return nil, advise(misusef("there is no check called %.60q", name), "List them with counterfoil checks --describe.")
		}
	}
	for _, id := range p.IDs {
		m, err := findPaper(matters, func(m papers.Matter) uuid.UUID { return m.ID }, "exception or lead", id)
		if err != nil {
			return nil, advise(err, "List them with counterfoil papers dispose.")
		}
		chosen = append(chosen, m)
	}
	if p.IDs == nil {
		chosen = slices.Clone(matters)
	}
	ar, err := findID(r.view, record.ARs, p.AR)
	onlyOpen := p.Open || p.As != "" && p.IDs == nil
	return slices.DeleteFunc(chosen, func(m papers.Matter) bool {
		return onlyOpen && !m.Open() || p.Check != nil && !slices.Contains(p.Check, m.Check) || ar != uuid.Nil && m.ARID != ar
	}), err
}

func (p *papersDispose) dispose(
	checked *review.Checked, work *review.Work, chosen []papers.Matter,
) (*review.Work, error) {
	ruling := papers.Ruling{Decision: p.As, Reason: p.Reason}
	if p.Finding != "" {
		finding, err := findPaper(work.Findings, func(f papers.Finding) uuid.UUID { return f.ID }, "finding", p.Finding)
		if err != nil {
			return nil, err
		}
		ruling.Finding = finding.ID
	}
	if err := checked.Dispose(ruling, p.Title, chosen...); err != nil {
		return nil, err
	}
	return checked.Work()
}

func (c *console) sayMatter(work *review.Work, m papers.Matter) {
	var ruling, earlier papers.Ruling
	var stamp papers.Stamp
	if !m.Open() {
		ruling, stamp = m.Disposition.Ruling, work.Stamp(m.ID)
	} else if m.Earlier != nil {
		earlier = m.Earlier.Ruling
	}
	c.emit(struct {
		ID uuid.UUID `json:"id"`
		checks.Result
		Open        bool          `json:"open"`
		Disposition papers.Ruling `json:"disposition,omitzero"`
		Earlier     papers.Ruling `json:"earlier,omitzero"`
		papers.Stamp
	}{m.ID, m.Result, m.Open(), ruling, earlier, stamp})
	c.say("%s  %s, %s: %s", shortID(m.ID), m.Status(), m.Check, m.Message)
	c.facts(fact("Reason", ruling.Reason),
		fact("Finding", either(ruling.Finding == uuid.Nil, "", shortID(ruling.Finding))),
		fact("By", either(m.Open(), "", stamp.String())),
		fact("Before", either(m.Earlier == nil, "", earlier.Decision.Label()+": "+earlier.Reason)))
}
