package history

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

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

	// supervised are the ARs whose routine has been scripted.
	supervised []*representative
	planted    []Planted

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
	rubrics, err := record.List[*record.Rubric](tx, uuid.Nil)
	if err != nil {
		return err
	}
	p.firm, p.rubrics = record.Clone(firm), map[string]*record.Rubric{}
	for _, r := range rubrics {
		p.rubrics[r.Name] = record.Clone(r)
	}
	for _, t := range trades {
		if p.rubrics[t.rubric] == nil {
			return fmt.Errorf("it needs a rubric named %q", t.rubric)
		}
	}
	return nil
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
		p.rarerCases()
	}
	p.keepBooks()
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
		d = d.AddDays(-1)
		if d.IsBusinessDay() {
			n--
		}
	}
	return d
}
