package history

import (
	"context"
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

// Grow adds to the firm's log until it has about the given number of entries, dated
// lag behind the real clock. The work is all on newly imported ARs, so that the
// firm's story stands; the server's nightly work gives them their scores. progress
// hears the log's size after each commit.
func Grow(
	ctx context.Context, config app.Config, o Outline, firm Firm, entries int64, lag time.Duration, progress func(size int64),
) (err error) {
	config.Now = func() time.Time { return time.Now().Add(-lag) }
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
		if size >= entries {
			return nil
		}
		p.rushed, p.rand = true, rand.New(rand.NewPCG(o.Seed, uint64(size)))
		st.rand = p.rand
		if err := p.read(st.tx); err != nil {
			return err
		}
		return p.recall(st, firm.Users)
	})
	for err == nil && size < entries {
		if size, err = st.growTo(p, min(size+batchEntries, entries)); err == nil {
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

func (st *stage) growTo(p *plan, entries int64) (size int64, err error) {
	err = st.batch(func() error {
		for size = st.tx.Head.Tree.Size; size < entries; size = st.tx.Head.Tree.Size {
			p.today = day.Of(st.tx.Now())
			p.transfer()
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

// transfer scripts a busy day for an AR that has come from another network: many
// entries, on few records, as in a log that has run for years.
func (p *plan) transfer() {
	t := pick(p, trades)
	a := p.newAR(fmt.Sprintf("Transferred %s %d Ltd", pick(p, t.nouns), p.serial+1), t, p.today.Quarter().First())
	a.AppointedOn = p.today.Quarter().First()
	s := p.on(p.today, a)
	s.bringIn(a.AR)
	s.equip()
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
		for range 4 {
			s.access(p.auditor, record.ActionRead, record.Facts{Path: pick(p, record.Kinds()).Route})
		}
	}
}
