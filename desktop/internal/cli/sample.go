package cli

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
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
		example("sample reviews --replica review --size 25 --seed 'spring review'", "sample breaches --replica review --seed 4471 --strata severity")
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
	return c.rely(s.viewFlags, func(r reading) (err error) {
		if plan.Query, err = s.query(r.view, kind); err != nil {
			return err
		}
		drawn, err := sample.Draw(r.view, plan)
		if err != nil {
			return badQuery(r.view, kind, err)
		}
		saved, err := s.save(r.Papers, cmp.Or(s.Name, fmt.Sprintf("%s, seed %.100s", kind.Plural, s.Seed)), drawn)
		if err != nil {
			return err
		}
		var seqs []int64
		for _, item := range drawn.Items {
			seqs = append(seqs, item.Seq)
		}
		defer c.describeSample(saved)
		return c.listRecords(r.view.ListOf(kind, seqs...))
	})
}

func (s *sampleCommand) plan(c *console) (plan sample.Plan, err error) {
	plan = sample.Plan{Seed: s.Seed, Strata: s.Strata}
	if s.Size != nil {
		plan.Size = *s.Size
	} else if plan.Size, err = sample.SuggestedSize(s.Confidence.BasisPoints, s.Tolerable.BasisPoints); err != nil {
		return plan, err
	} else {
		c.note("The suggested size is %d: with no exception, that gives %s confidence that the rate is under %s.", plan.Size, s.Confidence, s.Tolerable)
	}
	return plan, plan.Check()
}

// save keeps the sample, unless the very same is already in the papers under that name.
func (s *sampleCommand) save(p *papers.Papers, name string, drawn sample.Sample) (papers.Saved, error) {
	earlier, err := p.Samples()
	if err != nil {
		return papers.Saved{}, err
	}
	same := func(saved papers.Saved) bool { return saved.Name == name && reflect.DeepEqual(saved.Sample, drawn) }
	if i := slices.IndexFunc(earlier, same); i >= 0 {
		return earlier[i], nil
	}
	return p.SaveSample(name, drawn)
}

func (c *console) describeSample(s papers.Saved) {
	c.note("Drew %d of %d, saved in the working papers as %s. The population's hash is %s.", len(s.Items), s.Population, shortID(s.ID), s.PopulationHash)
	for _, share := range s.Shares {
		c.note("  %s: %d of %d", cmp.Or(share.Stratum, "(none)"), share.Drawn, share.Population)
	}
	if !c.json {
		_, draw := s.Script()
		c.note("To repeat it, with the population's ids in ids.txt%s:", either(s.Strata == "", "", ", one stratum at a time with its share as N"))
		for line := range strings.SplitSeq(draw, "\n") {
			c.note("    %s", line)
		}
	}
}
