package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

type sampleCommand struct {
	Kind string `arg:"" help:"One of ${kinds}."`
	viewFlags
	Seed       string  `required:"" placeholder:"TEXT" help:"Any text that the firm could not have foreseen."`
	Size       *int    `placeholder:"N" help:"How many to draw. Left out, it is suggested from the next two."`
	Confidence percent `default:"95" placeholder:"PERCENT" help:"The confidence wanted (${default} by default)."`
	Tolerable  percent `default:"5" placeholder:"PERCENT" help:"The tolerable rate of exceptions (${default} by default)."`
	Strata     string  `placeholder:"FIELD" help:"Draw from each value of this field, in proportion."`
	Name       string  `placeholder:"TEXT" help:"The sample's name in the working papers."`
	filterFlags
}

type percent struct{ record.BasisPoints }

func (p *percent) UnmarshalText(text []byte) error {
	hundredths, err := cell.Hundredths(string(text))
	p.BasisPoints = record.BasisPoints(hundredths)
	return err
}

func (sampleCommand) Help() string {
	return "A sample is the records with the lowest SHA-256 of <seed>:<record id>, in that order.\n\n" +
		example("sample reviews --replica review --size 25 --seed 'spring review'",
			"sample breaches --replica review --seed 4471 --strata severity")
}

func (s *sampleCommand) Run(c *console) error {
	kind, err := kindNamed(s.Kind)
	if err != nil {
		return err
	}
	plan, err := s.plan(c)
	if err != nil {
		return misuse(err)
	}
	return c.rely(s.viewFlags, func(verified *review.Verified) (err error) {
		v := verified.View()
		if plan.Query, err = s.query(v, kind); err != nil {
			return err
		}
		saved, err := verified.Sample(cmp.Or(s.Name, fmt.Sprintf("%s, seed %.100s", kind.Plural, s.Seed)), plan)
		if errors.Is(err, papers.ErrDamaged) {
			return err
		} else if err != nil {
			return badQuery(v, kind, err)
		}
		s.notePeriod(c, v, plan.Query)
		var seqs []int64
		for _, item := range saved.Items {
			seqs = append(seqs, item.Seq)
		}
		defer c.describeSample(saved)
		return c.listRecords(v.ListOf(kind, seqs...))
	})
}

func (s *sampleCommand) plan(c *console) (plan sample.Plan, err error) {
	plan = sample.Plan{Seed: s.Seed, Strata: s.Strata}
	if s.Size != nil {
		plan.Size = *s.Size
	} else if plan.Size, err = sample.SuggestedSize(s.Confidence.BasisPoints, s.Tolerable.BasisPoints); err != nil {
		return plan, err
	} else {
		c.note("The suggested size is %d: with no exception, that gives %s confidence that the rate is under %s.",
			plan.Size, s.Confidence, s.Tolerable)
	}
	return plan, plan.Check()
}

func (c *console) describeSample(s papers.Saved) {
	c.note("Drew %d of %d, saved in the working papers as %s. The population's hash is %s.", len(s.Items), s.Population,
		shortID(s.ID), s.PopulationHash)
	for _, share := range s.Shares {
		c.note("  %s: %d of %d", cmp.Or(share.Stratum, "(none)"), share.Drawn, share.Population)
	}
	if !c.json {
		_, draw := s.Script()
		c.note("To repeat it, with the population's ids in ids.txt%s:",
			either(s.Strata == "", "", ", one stratum at a time with its share as N"))
		for line := range strings.SplitSeq(draw, "\n") {
			c.note("    %s", line)
		}
	}
}
