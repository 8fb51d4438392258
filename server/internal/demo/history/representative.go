package history

import (
	"fmt"
	"strings"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A representative is an AR, and how its story goes. Script its incidents first,
// and then call [plan.supervise], whose returns report them.
type representative struct {
	*record.AR
	trade         *trade
	user, officer *person
	// cases is its usual business in a quarter. A steady AR's never varies.
	cases  int
	steady bool
	// tallies are what it has to report in each quarter.
	tallies map[day.Quarter]*record.MIReturn

	// From lapsedOn, its files fail failPercent of their items.
	lapsedOn    day.Date
	failPercent int
	// lastReviewBy ends its routine file reviews.
	lastReviewBy day.Date
	// exit is nil for an AR that stays.
	exit *exit
	// widening is nil for one that keeps to its trade.
	widening *widening
	lapse    lapse
	// neglected means that nothing follows its failed files.
	neglected bool

	// These may alter a routine return or annual review before it is scripted.
	varyReturn func(*filing)
	varyAnnual func(*cycle)
}

// An exit is a termination. The FCA is told noticeDays business days after the decision.
type exit struct {
	decidedOn  day.Date
	noticeDays int
	reason     string
}

func (e *exit) endsOn() day.Date { return e.decidedOn.AddBusinessDays(15) }

// newAR returns an AR that is appointed on the given day, with ample notice. One
// appointed before the story starts is imported.
func (p *plan) newAR(name string, t *trade, appointedOn day.Date) *representative {
	p.serial++
	p.names[name] = true
	contact := record.Profile{
		Name:  fmt.Sprint(strings.Fields(name)[0], " Contact ", p.serial),
		Email: fmt.Sprintf("contact%d@%s", p.serial, p.Domain), Phone: p.phone(), JobTitle: "Director",
	}
	appointedOn = workday(appointedOn)
	return &representative{
		AR: &record.AR{
			LegalName: name, Type: t.arType, FRN: fmt.Sprint(p.FirstARFRN + p.serial - 1),
			CompanyNumber: fmt.Sprintf("ZZ%06d", p.serial%1e6),
			Address:       p.address(), Town: pick(p, towns), Postcode: fmt.Sprintf("ZZ%d %dAA", p.between(1, 99), p.between(1, 9)),
			// The office's address: a user's own belongs only in the profile, which can be erased.
			ContactName: contact.Name, ContactEmail: fmt.Sprintf("office%d@%s", p.serial, p.Domain),
			ContactPhone:  contact.Phone,
			FCANotifiedOn: before(appointedOn, p.between(26, 37)), AppointedOn: appointedOn,
		},
		user: &person{
			user: record.User{Role: record.ARUser}, profile: contact,
			client: auth.NewClient(fmt.Sprint("198.51.100.", p.between(1, 254)), pick(p, browsers)),
		},
		trade: t, officer: p.officers[p.serial%2], cases: p.between(15, 90),
		tallies: map[day.Quarter]*record.MIReturn{}, lastReviewBy: p.today,
		varyReturn: func(*filing) {}, varyAnnual: func(*cycle) {},
	}
}

func (p *plan) address() string { return fmt.Sprint(p.between(1, 140), " ", pick(p, streets)) }

func (a *representative) tally(on day.Date) *record.MIReturn {
	if a.tallies[on.Quarter()] == nil {
		a.tallies[on.Quarter()] = &record.MIReturn{}
	}
	return a.tallies[on.Quarter()]
}

// span returns the days within which the AR's routine work may begin: once it has
// settled in, and until well before any decision to part.
func (p *plan) span(a *representative) (first, last day.Date) {
	first, last = max(a.AppointedOn, p.start).AddDays(30), p.today
	if a.exit != nil {
		last = a.exit.decidedOn.AddDays(-90)
	}
	return first, last
}

// supervise scripts the AR's arrival, all that a principal routinely does about it, and any exit.
func (p *plan) supervise(a *representative) {
	if a.AppointedOn < p.start {
		p.inherit(a)
	} else {
		p.appoint(a)
	}
	p.agree(a)
	p.staffUp(a)
	p.supervised = append(p.supervised, a)
	p.routineReturns(a)
	p.routineReviews(a)
	p.routineContact(a)
	if a.Type == record.FullAR {
		p.annualReviews(a)
	}
	if a.exit != nil {
		p.terminate(a)
	}
}

func (p *plan) inherit(a *representative) {
	s := p.on(p.start, a)
	s.bringIn(a.AR)
	s.add(func(st *stage) error {
		req := changing(record.Update, a.AR)
		req.Patch = req.Kind.Action(record.Update).Patch(nil, &record.AR{OwnerID: a.officer.user.ID}, record.Facts{})
		return st.apply(p.admin, a.AR, req)
	})
	s.within(12).equip()
}

func (p *plan) appoint(a *representative) {
	s := p.on(a.FCANotifiedOn, a)
	s.add(func(*stage) error {
		a.OwnerID = a.officer.user.ID
		return nil
	})
	s.create(p.admin, a.AR)
	p.assessBeforehand(a)
	if p.chance(10) {
		s.attach(a.officer, a.AR, "due-diligence.txt", fmt.Sprintf(dueDiligence, a.LegalName))
	}
	s.until(a.AppointedOn).do(p.admin, "activate", a.AR)
	s.rescore()
	s.equip()
}

// equip gives the AR its trade's permissions, and its user.
func (s *script) equip() {
	for _, activity := range s.ar.trade.activities {
		s.permit("grant", activity, "")
	}
	s.enrol(s.ar.user)
}

// permit grants or revokes a permission.
func (s *script) permit(verb string, activity record.Activity, reason string) {
	s.act(s.admin, verb, s.ar.AR, &record.AR{}, record.Facts{Activity: activity, Reason: reason})
}

// move suspends, investigates or reinstates the AR.
func (s *script) move(verb, reason string) {
	s.set(s.admin, verb, s.ar.AR, &record.AR{Reason: reason})
}

func (p *plan) terminate(a *representative) {
	s := p.on(a.exit.decidedOn, a)
	s.set(p.admin, record.Update, a.AR, &record.AR{TerminationDecidedOn: s.day})
	p.on(s.day, a).windDown()
	s.after(a.exit.noticeDays)
	s.set(p.admin, record.Update, a.AR, &record.AR{TerminationNotifiedOn: s.day})
	s.until(a.exit.endsOn()).set(p.admin, "terminate", a.AR, &record.AR{Reason: a.exit.reason})
	s.explain(p.admin, record.OffBoard, &a.user.user, "The AR's appointment has ended.")
}
