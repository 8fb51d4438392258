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
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// An Outline is all that differs between one invented firm and another.
type Outline struct {
	Slug, Name, FRN string
	// Domain is that of its people's email addresses.
	Domain string
	// FirstARFRN is where its ARs' numbers begin.
	FirstARFRN int
	Seed       uint64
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
	// Planted says which ARs were scripted to fail a check, or nearly to.
	Planted []Planted `json:"planted,omitempty"`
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
	firm.Planted = p.planted
	for _, who := range p.listed {
		firm.Users = append(firm.Users, who.account)
	}
	return firm, st.Notary.Sign(ctx, st.tenant, nil)
}
