// Package history invents a principal firm's past, and enters it through the
// server's one write path.
//
// It works in two passes. The first plans: each thread of the story, such as one
// breach from report to closure, is a script that files its steps in a diary. The
// second plays the diary a day at a time on an injected clock, signing in and
// stepping up as each person would have. Steps dated after the clock stops are
// never played, which leaves work in hand.
package history

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// An Outline is all that differs between one invented firm and another.
type Outline struct {
	Slug, Name, FRN string
	// Domain is that of its people's email addresses.
	Domain string
	Seed   uint64
	// Ordinary is how many unremarkable ARs it has, beside the two dozen that every firm has.
	Ordinary int
	// Planted adds a case and a near miss for each of the reviewer's checks.
	Planted bool
}

// A Firm is an invented firm, with the accounts that can sign in to it.
type Firm struct {
	Slug  string        `json:"slug"`
	Name  string        `json:"name"`
	Key   string        `json:"key"`
	Users []app.Account `json:"users"`
}

// Write creates the firm, with about three years of history up to end.
func Write(ctx context.Context, config app.Config, o Outline, end time.Time) (none Firm, err error) {
	p := newPlan(o, day.Of(end))
	st := &stage{ctx: ctx, rand: p.rand, clock: p.start.Start().Add(8 * time.Hour), end: end}
	config.Now = func() time.Time { return st.clock }
	if st.App, err = app.Open(ctx, config); err != nil {
		return none, err
	}
	defer st.Close()

	firm := Firm{Slug: o.Slug, Name: o.Name}
	err = st.Store.CreateTenant(ctx, o.Slug, func(tx *store.LogTx) error {
		st.tenant, firm.Key = tx.Scope.Tenant, tx.Head.Key.String()
		if err := st.Found(tx, record.NewFirm(o.Name, o.FRN)); err != nil {
			return err
		}
		return p.read(tx)
	})
	if err == nil {
		p.compose()
		err = st.perform(p)
	}
	if err != nil {
		return none, fmt.Errorf("make the history of %s: %w", o.Name, err)
	}
	for _, who := range p.listed {
		firm.Users = append(firm.Users, who.account)
	}
	return firm, st.Notary.Sign(ctx, st.tenant, nil)
}

// A plan is a firm's story, written out in advance.
type plan struct {
	Outline
	rand  *rand.Rand
	diary map[day.Date][]step
	// start is the day of the first entry, and today that of the last.
	start, today day.Date
	// rushed plays every step today, however long its script would wait.
	rushed bool

	firm    *record.Firm
	rubrics map[string]*record.Rubric
	// revisedOn is when the mortgage rubric gains an item, if it is going to.
	revisedOn day.Date

	admin, auditor *person
	officers       [2]*person
	// listed are those who get credentials, and forgotten is the leaver who asks to be erased.
	listed    []*person
	forgotten *person

	// serial numbers the ARs, and names holds those taken.
	serial int
	names  map[string]bool
}

// newPlan starts the story on a 1 December, so that its first two calendar years
// are whole and past whatever today is, and a script can count on any date in them.
func newPlan(o Outline, today day.Date) *plan {
	return &plan{
		Outline: o, rand: rand.New(rand.NewPCG(o.Seed, 0)), diary: map[day.Date][]step{}, names: map[string]bool{},
		start: workday(day.New(today.AddMonths(4).Year()-4, time.December, 1)), today: today,
	}
}

// read takes the firm's own record and its rubrics from the log.
func (p *plan) read(tx *store.LogTx) error {
	firm, err := record.Get[*record.Firm](tx, tx.Scope.Tenant)
	if err != nil {
		return err
	}
	rubrics, err := record.List[*record.Rubric](tx, tx.Scope.AR)
	p.firm, p.rubrics = record.Clone(firm), map[string]*record.Rubric{}
	for _, r := range rubrics {
		p.rubrics[r.Name] = record.Clone(r)
	}
	return err
}

func (p *plan) compose() {
	p.appointStaff()
	p.runFirm()
	p.featuredARs()
	p.troubledARs()
	p.workInHand()
	p.ordinaryARs()
	if p.Planted {
		p.plant()
	}
}

// year returns the first, second or third calendar year of the story.
func (p *plan) year(n int) int { return p.start.Year() + n }

// date returns the first business day from a date in the story's nth year.
func (p *plan) date(n int, month time.Month, dayOfMonth int) day.Date {
	return workday(day.New(p.year(n), month, dayOfMonth))
}

// ago returns the day that is n business days before today.
func (p *plan) ago(n int) day.Date { return before(p.today, n) }

// between returns a number from low to high, both included.
func (p *plan) between(low, high int) int { return low + p.rand.IntN(high-low+1) }

func (p *plan) chance(percent int) bool { return p.rand.IntN(100) < percent }

// someDay returns a business day from first to about last.
func (p *plan) someDay(first, last day.Date) day.Date {
	return workday(first.AddDays(p.between(0, max(0, first.DaysUntil(last)))))
}

// someTime returns a time in the day's office hours.
func (p *plan) someTime(d day.Date) record.Time {
	return record.At(d.Start().Add(time.Duration(p.between(9*12, 17*12)) * 5 * time.Minute))
}

func pick[T any](p *plan, from []T) T { return from[p.rand.IntN(len(from))] }

// workday returns d if it is a business day, or else the next.
func workday(d day.Date) day.Date { return d.AddDays(-1).AddBusinessDays(1) }

// before returns the nth business day before d.
func before(d day.Date, n int) day.Date {
	for n > 0 {
		if d = d.AddDays(-1); d.IsBusinessDay() {
			n--
		}
	}
	return d
}
