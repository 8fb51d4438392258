package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
)

type papersTest struct {
	Sample string `arg:"" help:"The sample's id, or the start or end of it."`
	Item   *int   `arg:"" optional:"" help:"An item's number on the sheet."`
	replicaFlag
	sheetFlags `group:"Setting up the sheet"`
	itemFlags  `group:"Testing an item"`
}

type sheetFlags struct {
	Attribute  []string `sep:"none" placeholder:"QUESTION" help:"A question to ask of each item. Give them all, in order."`
	Reperform  bool     `help:"Do each file review again on its rubric, blind to the firm's answers."`
	Confidence *percent `placeholder:"PERCENT" help:"The confidence wanted (95 at first)."`
	Tolerable  *percent `placeholder:"PERCENT" help:"The tolerable rate of deviations (5 at first)."`
	Population *bool    `negatable:"" help:"Allow for the population's size, with a hypergeometric limit."`
}

type itemFlags struct {
	Answers    string            `placeholder:"LETTERS" help:"One for each question: y, n or x (n/a), or p, a, f or x on a rubric. A dot skips."`
	Evidence   map[string]string `mapsep:"none" placeholder:"REF=TEXT" help:"What the answer to a question rests on."`
	Note       *string           `xor:"note" placeholder:"TEXT" help:"The cause of a deviation, or any other remark."`
	CannotTest *string           `xor:"note" placeholder:"REASON" help:"Count the item as a deviation, since it cannot be tested."`
	Replace    *string           `xor:"note" placeholder:"REASON" help:"Replace the item with the next in rank. This is final."`
}

func (papersTest) Help() string {
	return "With no flags it shows the sheet and its evaluation, or one item and its questions.\n\n" +
		example("papers test 7d40b2c1 --replica review --attribute 'Was it reported in time?' --attribute 'Was the "+
			"cause found?'",
			"papers test 7d40b2c1 3 --replica review --answers yn --note 'Closed with no inquiry.'")
}

func (f sheetFlags) given() bool {
	return f.Attribute != nil || f.Reperform || f.Confidence != nil || f.Tolerable != nil || f.Population != nil
}

func (f itemFlags) given() bool {
	return f.Answers != "" || len(f.Evidence) > 0 || cmp.Or(f.Note, f.CannotTest, f.Replace) != nil
}

func (t *papersTest) Run(c *console) error {
	if t.Item == nil && t.itemFlags.given() {
		return misusef("give the item's number after the sample's id")
	}
	if t.Item != nil && t.sheetFlags.given() {
		return misusef("set up the sheet first, with no item's number")
	}
	return c.read(viewFlags{replicaFlag: t.replicaFlag}, func(r reading) error {
		v, err := r.Verified(c.ctx, r.view, c.progress("Verifying"))
		if err != nil {
			return err
		}
		w, err := t.worksheet(r.Review)
		switch {
		case err != nil:
			return err
		case !w.HasSheet():
			return advise(misusef("the sample %q has no test sheet yet", w.Saved.Name),
				"Set one up with --attribute or --reperform.")
		case t.Item == nil:
			return c.showSheet(v.View(), w)
		}
		return t.testItem(c, v, w)
	})
}

func (t *papersTest) worksheet(r *review.Review) (w papers.Worksheet, err error) {
	all, err := r.Papers.Samples()
	if err != nil {
		return w, err
	}
	saved, err := findPaper(all, func(each papers.Saved) uuid.UUID { return each.ID }, "sample", t.Sample)
	if err != nil {
		return w, err
	}
	if w, err = r.Papers.Worksheet(saved.ID); err != nil || !t.sheetFlags.given() {
		return w, err
	}
	return r.SetUpSheet(t.applyTo(w.SheetOrBlank()))
}

func (f sheetFlags) applyTo(sheet papers.Sheet) papers.Sheet {
	if f.Attribute != nil || f.Reperform {
		sheet.Attributes, sheet.Reperform = f.Attribute, f.Reperform
	}
	if f.Confidence != nil {
		sheet.Confidence = f.Confidence.BasisPoints
	}
	if f.Tolerable != nil {
		sheet.Tolerable = f.Tolerable.BasisPoints
	}
	if f.Population != nil {
		sheet.Finite = *f.Population
	}
	return sheet
}

func (t *papersTest) testItem(c *console, v *review.Verified, w papers.Worksheet) error {
	row, err := v.SheetItem(w, *t.Item)
	if err != nil {
		return err
	}
	if t.itemFlags.given() {
		if err := t.fill(w.Sheet, &row.Test); err != nil {
			return err
		}
		if w, err = v.RecordTest(row); err != nil {
			return err
		}
		row = w.Rows[row.Number-1]
	}
	return c.showSheetItem(v.View(), w, row)
}

func (f itemFlags) fill(sheet papers.Sheet, test *papers.Test) error {
	if err := f.answer(sheet, test); err != nil {
		return err
	}
	for ref, text := range f.Evidence {
		i := slices.IndexFunc(test.Answers, func(r papers.Response) bool { return r.Ref == ref })
		if i < 0 {
			return misusef("the item has no question %.20q", ref)
		}
		test.Answers[i].Evidence = text
	}
	switch {
	case f.Note != nil:
		test.Note = *f.Note
	case f.CannotTest != nil:
		test.Instead, test.Note = papers.Untestable, *f.CannotTest
	case f.Replace != nil:
		test.Instead, test.Note = papers.Replaced, *f.Replace
	}
	return nil
}

func (f itemFlags) answer(sheet papers.Sheet, test *papers.Test) error {
	letters := []rune(strings.NewReplacer(",", "", " ", "").Replace(f.Answers))
	switch {
	case f.Answers == "":
		return nil
	case len(test.Answers) == 0:
		return advise(misusef("the item has no questions"), review.NoQuestions)
	case len(letters) != len(test.Answers):
		return misusef("give one letter for each question: %d, not %d", len(test.Answers), len(letters))
	}
	for i, letter := range letters {
		if outcome, ok := sheet.OutcomeOf(letter); ok {
			test.Answers[i].Outcome = outcome
		} else if letter != '.' {
			return misusef("%q is not an answer: use %s", letter, either(sheet.Reperform, "p, a, f or x", "y, n or x"))
		}
	}
	test.Instead = ""
	return nil
}
