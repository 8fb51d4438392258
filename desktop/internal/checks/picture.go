package checks

import (
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A picture is what the checks know: each record's newest version, and the few
// things that they need from earlier ones, noted as the log goes by.
type picture struct {
	archive
	tenant uuid.UUID
	firm   *record.Firm
	now    time.Time
	today  day.Date

	// size is the number of entries, and began the day of the first.
	size  int64
	began day.Date
	// swept is, for each AR, the day of its last finished record that has since been deleted.
	swept map[uuid.UUID]day.Date

	// These are by the id of the record, or for lifts the AR.
	statements map[uuid.UUID][]statement
	advisers   map[uuid.UUID][]advice
	challenges map[uuid.UUID][]challenge
	downgrades map[uuid.UUID][]downgrade
	lifts      map[uuid.UUID][]lift
	reweighed  reweighing

	// scores are the verdicts on scores. Each message lacks the AR's name, which goes first.
	scores []Result
	replay replay
}

func newPicture(tenant uuid.UUID, firm *record.Firm, now time.Time, size int64) *picture {
	a := newArchive()
	return &picture{
		archive: a, size: size, tenant: tenant, firm: firm, now: now, today: day.Of(now), replay: newReplay(a),
		swept: map[uuid.UUID]day.Date{}, statements: map[uuid.UUID][]statement{}, advisers: map[uuid.UUID][]advice{},
		challenges: map[uuid.UUID][]challenge{}, downgrades: map[uuid.UUID][]downgrade{}, lifts: map[uuid.UUID][]lift{},
	}
}

// add takes the next entry of the log that is [tested].
func (p *picture) add(v *version) {
	if v.prior = p.traces[key{v.kind, v.SubjectID}]; p.began == "" {
		p.began = v.day()
	}
	p.replay.add(v)
	if v.kind == nil {
		return
	}
	if v.erased && v.Final && v.kind.OfAR {
		p.swept[v.ARID] = v.day()
	}
	p.noteStatements(v)
	switch r := v.after.(type) {
	case *record.AR:
		p.noteAdvice(v, r)
	case *record.Breach:
		p.noteDowngrade(v, r)
	case *record.Review:
		p.noteChallenge(v, r)
		p.noteReviewScore(v, r)
	case *record.RiskScore:
		p.noteLift(v, r)
		p.noteRiskScore(v, r)
	}
	if v.kind == record.Firms && v.SubjectID == p.tenant {
		p.noteWeights(v)
	}
	p.file(v)
}

// keptFrom returns the first day on which what happened to r would have been
// recorded here. Before it, silence shows nothing.
func (p *picture) keptFrom(r record.Record) day.Date {
	from := p.began
	if r.Base().Imported {
		from = p.traceOf(r).entered
	}
	return max(from, p.swept[r.Base().ID])
}

func (p *picture) ars() []*record.AR { return all[*record.AR](p.archive, uuid.Nil) }

func (p *picture) arName(id uuid.UUID) string {
	if ar := one[*record.AR](p.archive, id); ar != nil && ar.LegalName != "" {
		return ar.LegalName
	}
	return "an unnamed AR"
}

// name returns a record as a sentence begins with it.
func (p *picture) name(r record.Record) string {
	at := p.arName(record.Owner(r))
	switch r := r.(type) {
	case *record.AR:
		return at
	case *record.ConductEvent:
		return fmt.Sprintf("The %s of %s at %s", words(r.Type), long(r.OccurredAt.Date()), at)
	case *record.AnnualReview:
		return fmt.Sprintf("The %d annual review of %s", r.CycleYear, at)
	case *record.MIReturn:
		return fmt.Sprintf("The %s return of %s", r.Period(), at)
	case *record.Review:
		return fmt.Sprintf("The review of case %s at %s", r.CaseRef, at)
	}
	name := fmt.Sprintf("The %s “%s”", record.KindOf(r).Noun(), r.Title())
	if record.Owner(r) != uuid.Nil {
		name += " at " + at
	}
	return name
}
