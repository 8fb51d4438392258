package forms

import (
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// versions are one value as the user opened it, as each of two people left it, and as it will be saved.
type versions struct{ base, mine, theirs, merged record.Value }

// A clash is a value that two people changed in different ways. settle sets it as the user has decided.
type clash struct {
	object widget.Object
	settle func() error
}

// clashes are those of one merge.
type clashes struct {
	screen.Env
	all []clash
}

// find merges a value if only one person changed it, and otherwise adds a question about it.
func (c *clashes) find(label string, v versions) {
	switch {
	case v.mine.Equal(v.base):
		if !v.merged.Equal(v.theirs) {
			v.merged.Take(v.theirs)
		}
	case v.theirs.Equal(v.base) || v.theirs.Equal(v.mine):
	case v.base.Type == record.Rows && sameRows(v.base, v.mine) && sameRows(v.base, v.theirs):
		c.findInRows(label, v)
	case v.base.Type == record.LongText || v.base.Type == record.Lines:
		c.askForText(label, v)
	default:
		c.askWhose(label, v)
	}
}

// sameRows reports whether two tables have the same rows in the same order, going by their first column.
func sameRows(a, b record.Value) bool {
	return slices.EqualFunc(a.Rows(), b.Rows(), func(x, y []record.Value) bool { return x[0].Equal(y[0]) })
}

func (c *clashes) findInRows(label string, v versions) {
	base, mine, theirs := v.base.Rows(), v.mine.Rows(), v.theirs.Rows()
	for i, row := range v.merged.Rows() {
		for j, merged := range row {
			c.find(fmt.Sprintf("%s %s: %s", label, row[0].Input(), merged.Label),
				versions{base[i][j], mine[i][j], theirs[i][j], merged})
		}
	}
}

func (c *clashes) askForText(label string, v versions) {
	text := widget.NewTextArea(review.JoinEdits(v.base.Input(), v.mine.Input(), v.theirs.Input()), 4)
	field := widget.Field("What will be saved", text, "It starts with the words of you both. Edit it as you wish.")
	c.add(label, v, field, func() error { return v.merged.Set(text.Text) })
}

func (c *clashes) askWhose(label string, v versions) {
	choice := widget.NewChoice([]widget.Option{widget.Opt("mine", "Use mine"), widget.Opt("theirs", "Keep theirs")}, "", nil)
	c.add(label, v, widget.Row(widget.Sized(180, 0, choice)), func() error {
		if choice.Value() == "" {
			return fmt.Errorf("choose whose “%s” to keep", label)
		}
		v.merged.Take(widget.If(choice.Value() == "mine", v.mine, v.theirs))
		return nil
	})
}

func (c *clashes) add(label string, v versions, input widget.Object, settle func() error) {
	both := widget.Column(widget.Fact("Yours", widget.OrDash(v.mine.Show(c.View.Name))),
		widget.Fact("Theirs", widget.OrDash(v.theirs.Show(c.View.Name))), input)
	c.all = append(c.all, clash{widget.Titled("You both changed: "+label, both), settle})
}

// settle sets each value, or says what is left to decide.
func (c *clashes) settle() error {
	for _, each := range c.all {
		if err := each.settle(); err != nil {
			return err
		}
	}
	return nil
}
