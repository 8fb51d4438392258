package cli

import (
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/tsa"
)

type tsaFlag struct {
	TSA authorityList `name:"tsa" placeholder:"URL,…" help:"Have these RFC 3161 authorities timestamp it. Each is sent one hash, and nothing else."`
}

type authorityList struct{ all []tsa.Authority }

func (l *authorityList) UnmarshalText(urls []byte) error {
	more, err := review.ParseAuthorities(string(urls))
	if err != nil {
		return err
	}
	l.all = append(l.all, more...)
	return tsa.Check(l.all)
}

type stampCommand struct {
	replicaFlag
	tsaFlag
	rootsFlag
}

func (stampCommand) Help() string {
	return "The token is sealed into the intake, and shows that every delivery so far existed at the authority's " +
		"time.\n\n" + example("stamp --replica review --tsa https://tsa.example.com --tsa-roots tsa.pem")
}

func (s *stampCommand) Run(c *console) error {
	if s.TSA.all == nil {
		return misusef("name a timestamp authority with --tsa")
	}
	w, err := c.unlock(s.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	if err := s.trust(c, w); err != nil {
		return err
	}
	stamps, err := w.StampIntake(c.ctx, s.TSA.all, c.progress("Verifying"))
	for _, stamped := range stamps {
		c.emit(stamped)
		c.say("%s", stamped)
	}
	return err
}
