package cli

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/day"
)

type papersRequest struct {
	requestFlags
	replicaFlag
	outFlags
}

type requestFlags struct {
	What     *string `arg:"" optional:"" help:"What you ask for, in quotes."`
	Of       *string `placeholder:"NAME" help:"Who you asked."`
	Asked    *date   `placeholder:"DATE" help:"When you asked, if not today."`
	Due      *date   `placeholder:"DATE" help:"When it is due."`
	Received *date   `placeholder:"DATE" help:"When it came."`
	Reply    *string `placeholder:"TEXT" help:"What came."`
	Delivery *string `placeholder:"TEXT" help:"The delivery that brought it. In an intake, its number."`
	Edit     string  `placeholder:"NUMBER" help:"Change this request, in place of adding one."`
}

func (papersRequest) Help() string {
	return "With nothing to add or change, it lists them.\n\n" + example(
		"papers request 'The board minutes for 2025' --due 2026-02-13 --replica review",
		"papers request --edit 1 --received 2026-02-11 --replica review",
		"papers request --out requests.xlsx --replica review")
}

func (p *papersRequest) Run(c *console) error {
	return c.withContents(p.replicaFlag, func(w *review.Review, contents *papers.Contents) (err error) {
		var saved papers.Request
		if p.requestFlags != (requestFlags{}) {
			if saved, err = p.save(w, contents); err != nil {
				return err
			}
		}
		if p.Out != "" {
			return c.wrote(w.SaveRequests(c.ctx, p.Out))
		}
		return c.sayRequests(w, saved.ID)
	})
}

func (f requestFlags) save(w *review.Review, contents *papers.Contents) (r papers.Request, err error) {
	if f.Edit != "" {
		id := func(r papers.Request) uuid.UUID { return r.ID }
		if r, err = findNumbered(contents.Requests, id, "request", f.Edit); err != nil {
			return r, err
		}
	}
	override(&r.What, f.What)
	override(&r.Of, f.Of)
	override(&r.Reply, f.Reply)
	override(&r.Delivery, f.Delivery)
	overrideDate(&r.Asked, f.Asked)
	overrideDate(&r.Due, f.Due)
	overrideDate(&r.Received, f.Received)
	return w.SaveRequest(r)
}

// sayRequests shows one request, or all for the zero id.
func (c *console) sayRequests(w *review.Review, only uuid.UUID) error {
	contents, err := w.Papers.Read()
	for i, r := range contents.Requests {
		if only != uuid.Nil && r.ID != only {
			continue
		}
		stamp, status := contents.Stamp(r.ID), r.Status(day.Of(w.Papers.Now()))
		c.emit(struct {
			Number int `json:"number"`
			papers.Request
			papers.Stamp
			Status string `json:"status"`
		}{i + 1, r, stamp, status})
		c.say("%d. %s (%s)", i+1, r.What, shortID(r.ID))
		c.facts(fact("Status", status), fact("Asked of", r.Of), fact("Asked", r.Asked.Long()), fact("Due", r.Due.Long()),
			fact("Received", r.Received.Long()), fact("What came", r.Reply), fact("Delivery", r.Delivery),
			fact("By", stamp.String()))
	}
	if len(contents.Requests) == 0 && err == nil {
		c.say("Nothing has been requested.")
	}
	return err
}
