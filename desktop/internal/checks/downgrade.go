package checks

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A downgrade is an edit that lowered a material or significant breach.
type downgrade struct {
	mark
	from, to record.Severity
	prior    int64
}

func (p *picture) noteDowngrade(v *version, b *record.Breach) {
	severity := record.Breaches.Field("severity")
	if was, ok := v.before().(*record.Breach); ok && was.Severity.Notifiable() && severity.Of(b).Order().Rank < severity.Of(was).Order().Rank {
		p.downgrades[b.ID] = append(p.downgrades[b.ID], downgrade{mark{v.day(), v.Seq}, was.Severity, b.Severity, v.prior.heldAt})
	}
}

func breachDowngraded(p *picture, _ Thresholds) (results []Result) {
	for _, b := range all[*record.Breach](p.archive, uuid.Nil) {
		for _, d := range p.downgrades[b.ID] {
			results = append(results, p.downgraded(b, d))
		}
		switch {
		case p.downgrades[b.ID] != nil:
		case p.traceOf(b).holed:
			results = append(results, p.holed(b))
		case b.Severity.Notifiable():
			results = append(results, resting(p, p.about(b), b).is(Pass, "%s is %s, and has not been lowered here.", p.name(b), b.Severity))
		}
	}
	return results
}

func (p *picture) downgraded(b *record.Breach, d downgrade) Result {
	outcome, sequel := Exception, "No notice to the FCA is recorded. Ask what changed."
	switch {
	case !b.NotifiedFCAAt.IsZero():
		outcome, sequel = Pass, "The notice to the FCA is dated "+b.NotifiedFCAAt.Date().Long()+"."
	case !b.NoNoticeDecidedAt.IsZero():
		sequel = "The decision not to notify the FCA is dated " + b.NoNoticeDecidedAt.Date().Long() + ". Ask what changed."
	}
	return p.about(b).citing(d.prior, d.seq).is(outcome, "%s was lowered from %s to %s on %s. %s", p.name(b), d.from, d.to, d.on.Long(), sequel)
}
