package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
)

type papersQuestion struct {
	Text *string `arg:"" optional:"" help:"The question, in quotes."`
	replicaFlag
	Starter bool     `xor:"edit" help:"Add a starter set for a review of a principal firm."`
	Check   []string `placeholder:"NAME" help:"A check that bears on it. May be repeated."`
	Edit    string   `xor:"edit" placeholder:"NUMBER" help:"Change this question, in place of adding one."`
}

func (papersQuestion) Help() string {
	return "With nothing to add or change, it lists them.\n\n" + example("papers question --starter --replica review",
		"papers question 'Were complaints answered on time?' --check complaint-response --replica review")
}

func findQuestion(contents *papers.Contents, given string) (papers.Question, error) {
	return findNumbered(contents.Questions, func(q papers.Question) uuid.UUID { return q.ID }, "question", given)
}

func (p *papersQuestion) Run(c *console) error {
	return c.withContents(p.replicaFlag, func(w *review.Review, contents *papers.Contents) (err error) {
		if p.Starter {
			if err := w.Papers.AddStarterQuestions(); err != nil {
				return err
			}
		}
		if p.Text == nil && p.Edit == "" && p.Check == nil {
			return c.sayQuestions(w, uuid.Nil)
		}
		var q papers.Question
		if p.Edit != "" {
			if q, err = findQuestion(contents, p.Edit); err != nil {
				return err
			}
		}
		override(&q.Text, p.Text)
		q.Checks = either(p.Check == nil, q.Checks, p.Check)
		if q, err = w.Papers.SaveQuestion(q); err != nil {
			return err
		}
		return c.sayQuestions(w, q.ID)
	})
}

// sayQuestions shows one question, or all for the zero id.
func (c *console) sayQuestions(w *review.Review, only uuid.UUID) error {
	contents, err := w.Papers.Read()
	for i, q := range contents.Questions {
		if only != uuid.Nil && q.ID != only {
			continue
		}
		stamp, signed := contents.Stamp(q.ID), contents.SignOffs(q.ID)
		c.emit(struct {
			Number int `json:"number"`
			papers.Question
			papers.Stamp
			SignOffs papers.SignOffs `json:"signOffs,omitzero"`
		}{i + 1, q, stamp, signed})
		var work []string
		for _, item := range contents.Work(q) {
			work = append(work, fmt.Sprintf("%s %s: %s", record.Label(item.Kind()), shortID(item.ID), item.Title()))
		}
		c.say("%d. %s (%s)", i+1, q.Text, shortID(q.ID))
		c.facts(fact("Answer", cmp.Or(record.Label(q.Answer), "None yet")), fact("Conclusion", q.Conclusion),
			fact("Limits", q.Limits), fact("Checks", strings.Join(q.Checks, ", ")), fact("Work", strings.Join(work, "\n")),
			fact("By", stamp.String()), fact("Sign-off", either(q.Concluded(), signed.String(), "")))
	}
	if len(contents.Questions) == 0 && err == nil {
		c.say("There are no questions yet. Add your own, or begin with --starter.")
	}
	return err
}

type papersConclude struct {
	Question   string        `arg:"" help:"The question's number or id."`
	Answer     papers.Answer `arg:"" enum:"yes,partly,no,cannot-conclude" help:"One of ${enum}."`
	Conclusion string        `arg:"" help:"The conclusion, in quotes."`
	replicaFlag
	Work   []string `placeholder:"ID" help:"A finding, sample, note or request that it rests on. May be repeated, and replaces any given before."`
	Limits *string  `placeholder:"TEXT" help:"What the evidence could not show."`
}

func (papersConclude) Help() string {
	return "It also links to the question's checks, and to the findings that take in their results.\n\n" +
		example("papers conclude 5 partly 'One of 25 was answered late.' --work 7d40b2c1 --replica review")
}

func (p *papersConclude) Run(c *console) error {
	return c.withContents(p.replicaFlag, func(w *review.Review, contents *papers.Contents) error {
		q, err := findQuestion(contents, p.Question)
		if err != nil {
			return err
		}
		q.Answer, q.Conclusion = p.Answer, p.Conclusion
		override(&q.Limits, p.Limits)
		q.Work = either(p.Work == nil, q.Work, nil)
		for _, id := range p.Work {
			item, err := findItem(contents, id)
			if err != nil {
				return err
			}
			q.Work = append(q.Work, item.ID)
		}
		q.Work = contents.Links(q)
		if _, err := w.Papers.SaveQuestion(q); err != nil {
			return err
		}
		return c.sayQuestions(w, q.ID)
	})
}

type papersToDo struct{ replicaFlag }

func (papersToDo) Help() string { return example("papers todo --replica review") }

func (p *papersToDo) Run(c *console) error {
	return c.withWork(p.replicaFlag, func(_ reading, _ *review.Checked, work *review.Work) error {
		for i, task := range work.Left {
			c.emit(task)
			if i == 0 || task.Step != work.Left[i-1].Step {
				c.heading(record.Label(task.Step))
			}
			c.say("  %s%s (%s)", either(task.ID == uuid.Nil, "", shortID(task.ID)+"  "), task.What, task.Why)
		}
		for _, seal := range work.Seals {
			c.say("Sealed by %s, with the key %s", work.Stamp(seal.ID), seal.Key)
		}
		if len(work.Left) == 0 && len(work.Seals) == 0 {
			c.say("Nothing is left to do but to write the report and seal the file.")
		}
		return nil
	})
}
