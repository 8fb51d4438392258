package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// doctor takes the settings of serve, so that it tries what serve would use.
type doctor struct {
	Server serve  `embed:""`
	SendTo string `env:"-" placeholder:"ADDRESS" help:"Also send a test email to this address."`
	Output output `embed:""`
}

// A trial tries one service. Its error says what to fix.
type trial struct {
	name string
	run  func(context.Context) error
}

// trialTime is how long each service has.
const trialTime = 45 * time.Second

// A note is a trial's finding that need not stop the server.
type note string

func (n note) Error() string { return string(n) }

func (d *doctor) trials() []trial {
	trials := []trial{
		{"Key folder", d.tryKeys},
		{"Database", d.tryDatabase},
		{"Attachments", d.tryAttachments},
		{"Durable copy", d.tryCopy},
		{"Mail", d.tryMail},
		{"Address and TLS", d.tryAddress},
	}
	for _, witness := range d.Server.Witnesses {
		trials = append(trials, trial{"Witness " + witness.Key.Name(), witness.Try})
	}
	for _, authority := range d.Server.TSA {
		trials = append(trials, trial{"Timestamps from " + authority.Name(), func(ctx context.Context) error {
			if _, _, err := authority.Stamp(ctx, evidence.Sum([]byte("doctor"))); err != nil {
				return fmt.Errorf("%w: check its URL in --tsa", err)
			}
			return nil
		}})
	}
	return trials
}

func (d *doctor) Run(ctx context.Context) error {
	trials := append(d.trials(), d.providerTrials(ctx)...)
	items := make([]control.Item, len(trials))
	var all sync.WaitGroup
	for i, t := range trials {
		all.Go(func() { items[i] = t.result(ctx) })
	}
	all.Wait()
	err := show(d.Output, items, ctx.Err(), "RESULT\tSERVICE\tADVICE", func(i control.Item) []string {
		return []string{strings.ToUpper(i.Result), i.Item, i.Advice}
	})
	if err == nil && slices.ContainsFunc(items, func(i control.Item) bool { return i.Result == control.Fail }) {
		return refusal.New(refusal.LogIntegrity, "Fix what failed, and run doctor again.")
	}
	return err
}

func (t trial) result(ctx context.Context) control.Item {
	ctx, cancel := context.WithTimeout(ctx, trialTime)
	defer cancel()
	err := t.run(ctx)
	if err == nil {
		return control.Item{Item: t.name, Result: control.Pass}
	}
	item := control.Item{Item: t.name, Result: control.Fail, Advice: strings.Join(strings.Fields(err.Error()), " ")}
	if _, minor := errors.AsType[note](err); minor {
		item.Result = control.Note
	} else if advice := adviceFor(err); advice != "" {
		item.Advice += ". " + advice
	}
	return item
}
