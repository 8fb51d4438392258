package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// pinNamed pins an entry, or the version of a record that is in view.
func pinNamed(v *view.View, name string) (papers.Pin, error) {
	found, err := locate(v, "", name)
	if err != nil {
		return papers.Pin{}, err
	}
	return papers.PinEntry(v, found.seq)
}

// mark adds a mark to what on names, or to the whole review if that is nothing.
func (c *console) mark(flags viewFlags, on string, m papers.Mark) error {
	return c.read(flags, func(r reading) (err error) {
		if on != "" {
			if m.Pin, err = pinNamed(r.view, on); err != nil {
				return err
			}
		}
		if m, err = r.Papers.AddMark(m); err != nil {
			return err
		}
		latest, _ := r.View("") // Without it, the drift shows as unchecked.
		c.sayPaper(markPaper(m, latest))
		return nil
	})
}

type papersNote struct {
	First string `arg:"" name:"record" help:"A record, or an entry's number. Leave it out for a note on the whole review."`
	Text  string `arg:"" optional:"" help:"The note, in quotes."`
	viewFlags
}

func (papersNote) Help() string {
	return example("papers note 5c1e09af 'Asked for the file.' --replica review",
		"papers note 'Fieldwork began.' --replica review")
}

func (n *papersNote) Run(c *console) error {
	on, text := optionalFirst(n.First, n.Text)
	return c.mark(n.viewFlags, on, papers.Mark{Type: papers.Note, Text: text})
}

type papersTag struct {
	Record string `arg:"" help:"A record, or an entry's number."`
	Tag    string `arg:"" help:"The tag."`
	viewFlags
}

func (papersTag) Help() string { return example("papers tag 5c1e09af late-notice --replica review") }

func (t *papersTag) Run(c *console) error {
	return c.mark(t.viewFlags, t.Record, papers.Mark{Type: papers.Tag, Text: t.Tag})
}

type papersTick struct {
	Record string `arg:"" help:"A record, or an entry's number."`
	Tick   string `arg:"" help:"One of agreed, exception, follow-up and not-applicable."`
	viewFlags
}

func (papersTick) Help() string { return example("papers tick 5c1e09af agreed --replica review") }

func (t *papersTick) Run(c *console) error {
	for _, tick := range papers.TickMarks {
		if cell.Fold(tick) == cell.Fold(t.Tick) {
			t.Tick = tick
		}
	}
	return c.mark(t.viewFlags, t.Record, papers.Mark{Type: papers.Tick, Text: t.Tick})
}

type papersFinding struct {
	Title *string `arg:"" optional:"" help:"The finding, in a line."`
	viewFlags
	Rating         *papers.Rating `enum:"low,medium,high,critical" placeholder:"RATING" help:"One of low, medium, high and critical."`
	Detail         *string        `placeholder:"TEXT" help:"What was found."`
	Recommendation *string        `placeholder:"TEXT" help:"What the firm should do."`
	Cite           []string       `sep:"none" placeholder:"RECORD" help:"A record, or an entry's number, that it rests on. May be repeated."`
	Edit           string         `placeholder:"ID" help:"Change this finding, in place of adding one. Any --cite replaces all that it cited."`

	Rule       *string `placeholder:"TEXT" help:"What the firm had to do."`
	Cause      *string `placeholder:"TEXT" help:"Why it did not."`
	Harm       *string `placeholder:"TEXT" help:"Who was or could be harmed, and how."`
	Reportable *bool   `negatable:"" help:"The FCA must be told of it."`
	Response   *string `placeholder:"TEXT" help:"What the firm says."`
	Owner      *string `placeholder:"NAME" help:"Who will put it right."`
	Due        *date   `placeholder:"DATE" help:"By when."`
	Retest     *string `placeholder:"TEXT" help:"How you confirmed the remedy."`
	Closed     *date   `placeholder:"DATE" help:"When it was closed, which needs --retest."`
}

func (papersFinding) Help() string {
	return example("papers finding 'Breaches are notified late' --rating high \\\n\t    --cite 5c1e09af --cite 4812 " +
		"--replica review")
}

// override sets a field, if its flag was given.
func override[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

func overrideDate(field *day.Date, given *date) {
	if given != nil {
		*field = given.Date
	}
}

func (p *papersFinding) Run(c *console) error {
	if p.Edit == "" && (p.Title == nil || p.Rating == nil) {
		return misusef("a new finding needs a title and a --rating")
	}
	return c.read(p.viewFlags, func(r reading) error {
		f, err := p.base(r.Papers)
		if err != nil {
			return err
		}
		override(&f.Title, p.Title)
		override(&f.Rating, p.Rating)
		override(&f.Detail, p.Detail)
		override(&f.Recommendation, p.Recommendation)
		override(&f.Rule, p.Rule)
		override(&f.Cause, p.Cause)
		override(&f.Harm, p.Harm)
		override(&f.Reportable, p.Reportable)
		override(&f.Response, p.Response)
		override(&f.Owner, p.Owner)
		override(&f.Retest, p.Retest)
		overrideDate(&f.Due, p.Due)
		overrideDate(&f.Closed, p.Closed)
		if p.Cite != nil {
			f.Pins = make([]papers.Pin, len(p.Cite))
		}
		for i, name := range p.Cite {
			if f.Pins[i], err = pinNamed(r.view, name); err != nil {
				return err
			}
		}
		if f, err = r.Papers.SaveFinding(f); err != nil {
			return err
		}
		latest, _ := r.View("") // Without it, the drift shows as unchecked.
		c.sayPaper(findingPaper(f, latest))
		return nil
	})
}

func (p *papersFinding) base(kept *papers.Papers) (none papers.Finding, err error) {
	if p.Edit == "" {
		return none, nil
	}
	all, err := kept.Findings()
	if err != nil {
		return none, err
	}
	return findPaper(all, func(f papers.Finding) uuid.UUID { return f.ID }, "finding", p.Edit)
}

type papersEngagement struct {
	replicaFlag
	Title     *string `placeholder:"TEXT" help:"The review's title."`
	Reference *string `placeholder:"TEXT" help:"Your reference for it."`
	Reviewer  *string `placeholder:"TEXT" help:"Who it is by."`
	Client    *string `placeholder:"TEXT" help:"Who it is for."`
	Scope     *string `placeholder:"TEXT" help:"What it covers."`
	From      *moment `placeholder:"DATE" help:"The start of the period under review."`
	To        *moment `placeholder:"DATE" help:"Its end."`
	thresholdFlag
}

func (papersEngagement) Help() string {
	return "What is not given stays as it is. The period is the default for checks, lists and samples.\n\n" +
		example("papers engagement --replica review --title 'Review of AR oversight' --from 2025-01-01")
}

func (p *papersEngagement) Run(c *console) error {
	return c.withPapers(p.replicaFlag, func(w *review.Review) error {
		e, err := w.Papers.Engagement()
		if err != nil {
			return err
		}
		options, err := w.Options(p.Set)
		if err != nil {
			return err
		}
		e.Thresholds = options.Thresholds
		from, to := moment{date: e.From}, moment{date: e.To}
		override(&from, p.From)
		override(&to, p.To)
		override(&e.Title, p.Title)
		override(&e.Reference, p.Reference)
		override(&e.Reviewer, p.Reviewer)
		override(&e.Client, p.Client)
		override(&e.Scope, p.Scope)
		e.From, e.To = from.date, to.date
		if err := w.Papers.SetEngagement(e); err != nil {
			return err
		}
		var thresholds []string
		for _, name := range slices.Sorted(maps.Keys(e.Thresholds)) {
			thresholds = append(thresholds, fmt.Sprintf("%s=%d", name, e.Thresholds[name]))
		}
		c.emit(e)
		c.say("Engagement: %s", cmp.Or(e.Title, "untitled"))
		c.facts(fact("Reference", e.Reference), fact("Reviewer", e.Reviewer), fact("Client", e.Client),
			fact("From", e.From.Long()), fact("To", e.To.Long()),
			fact("Scope", e.Scope), fact("Thresholds", strings.Join(thresholds, "\n")))
		return nil
	})
}
