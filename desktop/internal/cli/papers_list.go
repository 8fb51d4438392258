package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A paper is a finding, a mark or a sample, as the command line shows it.
type paper struct {
	Type           string        `json:"type"`
	ID             uuid.UUID     `json:"id"`
	At             time.Time     `json:"at"`
	Text           string        `json:"text"`
	Rating         papers.Rating `json:"rating,omitzero"`
	Detail         string        `json:"detail,omitzero"`
	Recommendation string        `json:"recommendation,omitzero"`
	Pins           []pin         `json:"pins,omitempty"`
	Progress       *progress     `json:"progress,omitzero"`
	Sheet          *papers.Tally `json:"sheet,omitzero"`

	Citations []papers.Citation `json:"citations,omitempty"`

	Author   string          `json:"author,omitzero"`
	SignOffs papers.SignOffs `json:"signOffs,omitzero"`
	followUp
}

// A followUp is the rest of a finding, from its rule to its closure.
type followUp struct {
	Rule       string   `json:"rule,omitzero"`
	Cause      string   `json:"cause,omitzero"`
	Harm       string   `json:"harm,omitzero"`
	Reportable bool     `json:"reportable,omitzero"`
	Response   string   `json:"response,omitzero"`
	Owner      string   `json:"owner,omitzero"`
	Due        day.Date `json:"due,omitzero"`
	Retest     string   `json:"retest,omitzero"`
	Closed     day.Date `json:"closed,omitzero"`
	Status     string   `json:"status,omitzero"`
}

type pin struct {
	papers.Pin
	Drift string `json:"drift"`
}

type progress struct {
	Ticked int `json:"ticked"`
	Drawn  int `json:"drawn"`
}

var drifts = map[papers.Drift]string{papers.Same: "same", papers.Changed: "changed-since",
	papers.NotInLog: "not-in-this-log", papers.Unchecked: "unchecked"}

// pinsOf compares pins with the latest view, which is nil if the replica cannot be read.
func pinsOf(latest *view.View, pins ...papers.Pin) (shown []pin) {
	for _, p := range pins {
		drift := papers.Unchecked
		if latest != nil {
			drift = p.Drift(latest.Log)
		}
		if !p.IsZero() {
			shown = append(shown, pin{p, drifts[drift]})
		}
	}
	return shown
}

func findingPaper(f papers.Finding, latest *view.View) paper {
	return paper{Type: "finding", ID: f.ID, At: f.At, Text: f.Title, Rating: f.Rating, Detail: f.Detail,
		Recommendation: f.Recommendation, Pins: pinsOf(latest, f.Pins...), Citations: f.Citations,
		followUp: followUp{f.Rule, f.Cause, f.Harm, f.Reportable, f.Response, f.Owner, f.Due, f.Retest, f.Closed,
			f.Status(day.Of(time.Now()))}}
}

func markPaper(m papers.Mark, latest *view.View) paper {
	return paper{Type: string(m.Type), ID: m.ID, At: m.At, Text: m.Text, Pins: pinsOf(latest, m.Pin),
		Citations: m.Citations()}
}

// readPapers returns those that are whole, along with any error.
func readPapers(p *papers.Papers, latest *view.View) (all []paper, err error) {
	contents, err := p.Read()
	for _, f := range contents.Findings {
		all = append(all, findingPaper(f, latest))
	}
	for _, s := range contents.Samples {
		done, failed := p.Progress(s)
		err = cmp.Or(err, failed)
		all = append(all, paper{Type: "sample", ID: s.ID, At: s.At, Text: s.Name, Progress: &progress{len(done), len(s.Items)}})
		if w := contents.Worksheet(s); w.HasSheet() {
			all[len(all)-1].Sheet = new(w.Tally())
		}
	}
	for _, m := range contents.Marks {
		all = append(all, markPaper(m, latest))
	}
	for i, each := range all {
		all[i].Author, all[i].SignOffs = contents.Stamp(each.ID).Author, contents.SignOffs(each.ID)
	}
	return all, err
}

func (c *console) sayPaper(p paper) {
	c.emit(p)
	c.say("%s %s, %s", record.Label(p.Type), shortID(p.ID), day.Clock(p.At))
	var cited []string
	for _, each := range p.Pins {
		line := fmt.Sprintf("%s, entry %s", safe(each.Title), evidence.Number(each.Seq))
		cited = append(cited, either(each.Drift == drifts[papers.Same], line, line+": "+record.Label(each.Drift)))
	}
	for _, citation := range p.Citations {
		cited = append(cited, safe(citation.String()))
	}
	var ticked string
	tested := ""
	if p.Sheet != nil {
		tested = p.Sheet.Conclusion()
	} else if p.Progress != nil {
		ticked = fmt.Sprintf("%d of %d", p.Progress.Ticked, p.Progress.Drawn)
	}
	c.facts(fact("Text", p.Text), fact("Rating", record.Label(p.Rating)), fact("Status", p.Status), fact("Rule", p.Rule),
		fact("Detail", p.Detail), fact("Cause", p.Cause), fact("Harm", p.Harm), fact("Recommendation", p.Recommendation),
		fact("For the FCA", either(p.Reportable, "Yes", "")), fact("Response", p.Response), fact("Owner", p.Owner),
		fact("Due", p.Due.Long()), fact("Retest", p.Retest), fact("Closed", p.Closed.Long()),
		fact("On", strings.Join(cited, "\n")), fact("Ticked", ticked), fact("Tested", tested), fact("By", p.Author),
		fact("Sign-off", either(p.SignOffs == papers.SignOffs{}, "", p.SignOffs.String())))
}

// latest returns the latest view, or nil if the replica is locked or damaged.
func (c *console) latest(w *review.Review) *view.View {
	v, err := c.view(w, moment{})
	if err != nil {
		c.note("Warning: %s The papers cannot be compared with it.", sentence(err.Error()))
	}
	return v
}

type papersList struct {
	replicaFlag
	Type    string `enum:",finding,sample,note,tag,tick" default:"" placeholder:"TYPE" help:"Only one of finding, sample, note, tag and tick."`
	On      string `placeholder:"RECORD" help:"Only those on this record."`
	Drifted bool   `help:"Only those whose record has changed since."`
}

func (papersList) Help() string { return example("papers list --replica review --drifted") }

func (l *papersList) Run(c *console) error {
	return c.withPapers(l.replicaFlag, func(w *review.Review) error {
		latest, subject := c.latest(w), l.On
		if l.On != "" && latest != nil {
			r, err := findRecord(latest, l.On, record.AllKinds()...)
			if err != nil {
				return err
			}
			subject = r.Base().ID.String()
		}
		all, err := readPapers(w.Papers, latest)
		all = slices.DeleteFunc(all, func(p paper) bool {
			return l.Type != "" && p.Type != l.Type ||
				l.On != "" && !slices.ContainsFunc(p.Pins, func(each pin) bool { return fitsID(each.ID, subject) }) ||
				l.Drifted && !slices.ContainsFunc(p.Pins, func(each pin) bool { return each.Drift != drifts[papers.Same] })
		})
		for _, p := range all {
			c.sayPaper(p)
		}
		if len(all) == 0 && err == nil {
			c.say("Working papers: none.")
		}
		return err
	})
}

type papersSample struct {
	ID string `arg:"" help:"The sample's id, or the start or end of it."`
	replicaFlag
}

func (papersSample) Help() string { return example("papers sample 7d40b2c1 --replica review") }

func (s *papersSample) Run(c *console) error {
	return c.read(viewFlags{replicaFlag: s.replicaFlag}, func(r reading) error {
		all, err := r.Papers.Samples()
		if err != nil {
			return err
		}
		saved, err := findPaper(all, func(each papers.Saved) uuid.UUID { return each.ID }, "sample", s.ID)
		if err != nil {
			return err
		}
		ticks, err := r.Papers.Progress(saved)
		if err != nil {
			return err
		}
		c.emit(struct {
			papers.Saved
			Ticks map[uuid.UUID]papers.Mark `json:"ticks"`
		}{saved, ticks})
		c.say("%s: %d of %d ticked", saved.Name, len(ticks), len(saved.Items))
		var rows [][]string
		for _, item := range saved.Items {
			rows = append(rows, []string{shortID(item.ID), r.view.Name(saved.Query.Kind, item.ID),
				evidence.Number(item.Seq), cmp.Or(ticks[item.ID].Text, "To do")})
		}
		defer c.describeSample(saved)
		return c.table(textTable("Id, Record, Entry, Tick", "", rows))
	})
}
