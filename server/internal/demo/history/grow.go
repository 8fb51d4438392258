package history

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// batchEntries bounds a transaction, and so the records that it keeps in memory.
const batchEntries = 5000

// Growth says how a log is to grow.
type Growth struct {
	// Entries is about how many it is to have.
	Entries int64
	// MostlyRecords makes nearly every entry a new record. Otherwise most are later versions, reads and countersignatures.
	MostlyRecords bool
	// Lag is how far behind the real clock the entries are dated.
	Lag time.Duration
}

// Grow adds to the firm's log. The work is all on newly imported ARs, so that the
// firm's story stands; the server's nightly work gives them their scores. progress
// hears the log's size after each commit.
func Grow(
	ctx context.Context, config app.Config, o Outline, firm Firm, g Growth, progress func(size int64),
) (err error) {
	config.Now = func() time.Time { return time.Now().Add(-g.Lag) }
	st := &stage{ctx: ctx}
	if st.App, err = app.Open(ctx, config); err != nil {
		return err
	}
	defer st.Close()
	if st.tenant, err = st.Store.TenantBySlug(ctx, firm.Slug); err != nil {
		return err
	}
	p, size := newPlan(o, day.Of(config.Now())), int64(0)
	err = st.batch(func() error {
		size = st.tx.Head.Tree.Size
		if size >= g.Entries {
			return nil
		}
		p.rushed, p.rand = true, rand.New(rand.NewPCG(o.Seed, uint64(size)))
		st.rand = p.rand
		if err := p.read(st.tx); err != nil {
			return err
		}
		if err := p.recall(st, firm.Users); err != nil || g.MostlyRecords {
			return err
		}
		return errors.Join(st.enrolKey(p.officers[0]), st.enrolKey(p.officers[1]))
	})
	work := (*script).revise
	if g.MostlyRecords {
		work = (*script).bringInHistory
	}
	for err == nil && size < g.Entries {
		size, err = st.growTo(p, min(size+batchEntries, g.Entries), work)
		if err == nil {
			progress(size)
		}
	}
	if err != nil {
		return fmt.Errorf("grow %s: %w", firm.Name, err)
	}
	return st.Notary.Sign(ctx, st.tenant, nil)
}

// recall brings back the people of a firm that was written earlier, in the order of [plan.appointStaff].
func (p *plan) recall(st *stage, accounts []app.Account) error {
	p.appointStaff()
	clear(p.diary)
	for i, who := range p.listed {
		who.user.ID = accounts[i].ID
		if err := st.settle(who); err != nil {
			return err
		}
		if why := who.user.Barred(p.firm, st.tx.Now()); why != "" {
			return fmt.Errorf("it needs %s. %s", who.profile.Email, why)
		}
	}
	_, registered, err := st.tx.Page(record.ARs, store.Filter{}, uuid.Nil, 0)
	p.serial = int(registered)
	return err
}

// growTo transfers ARs, and scripts some work on each, until the log has that many entries.
func (st *stage) growTo(p *plan, entries int64, work func(*script)) (size int64, err error) {
	err = st.batch(func() error {
		for size = st.tx.Head.Tree.Size; size < entries; size = st.tx.Head.Tree.Size {
			p.today = day.Of(st.tx.Now())
			work(p.transfer())
			for _, next := range p.diary[p.today] {
				if err := next(st); err != nil {
					return err
				}
			}
			clear(p.diary)
			clear(p.names)
		}
		return nil
	})
	return size, err
}

// transfer begins the script of an AR that has come from another network.
func (p *plan) transfer() *script {
	t := pick(p, trades)
	a := p.newAR(fmt.Sprintf("Transferred %s %d Ltd", pick(p, t.nouns), p.serial+1), t, p.today.Quarter().First())
	a.AppointedOn = p.today.Quarter().First()
	s := p.on(p.today, a)
	s.bringIn(a.AR)
	s.equip()
	p.agree(a)
	p.staffUp(a)
	return s
}

// revise scripts many entries on few records, as in a log that has run for years.
func (s *script) revise() {
	p, a := s.plan, s.ar
	for range 3 {
		r := s.schedule()
		s.do(a.officer, "start", r.Review)
		r.answers = s.findings(r, pick(p, []int{0, 0, 12, 25}))
		for i := 0; i < len(r.answers); i += 2 {
			s.set(a.officer, record.Update, r.Review, &record.Review{Findings: r.answers[i:min(i+2, len(r.answers))]})
		}
		s.complete(r)
	}
	s.breach(pick(p, breachesOf(record.Minor)))
	s.breach(pick(p, breachesOf(record.Minor)))
	s.respond(s.receive(p.today.AddDays(-1)), "not-upheld")
	s.contact(pick(p, contacts), p.today.AddDays(-1))
	s.file(&filing{MIReturn: p.figures(a, p.today.Quarter())})
	for range 20 {
		s.set(a.officer, record.Update, a.AR, &record.AR{ContactPhone: p.phone(), Notes: pick(p, meetings.details)})
		s.access(p.auditor, record.ActionRead, record.Facts{Path: pick(p, record.Kinds()).Route})
	}
}

// bringInHistory scripts the entering of the AR's old registers, so each entry is a record of its own.
func (s *script) bringInHistory() {
	for i := range 30 {
		on := s.today.AddDays(-1 - i%5)
		for _, kind := range []record.LedgerKind{record.RegulatedRevenue, record.Commission, record.NonFinancialRevenue} {
			s.bringIn(&record.LedgerEntry{
				TxID: fmt.Sprint(kind, "-", i), Kind: kind, Pence: record.Pence(s.between(100, 900_000)), Date: on,
			})
		}
		s.contact(pick(s.plan, contacts), on)
		if i%3 == 0 {
			s.receive(on)
			s.report(pick(s.plan, breachesOf(record.Minor)))
		}
	}
}
