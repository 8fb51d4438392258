package widget

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"

	"example.com/counterfoil/desktop/internal/view"
)

func names(text string) *Grid {
	grid := NewGrid(Col("Name", 1), Col("Status", 100), Col("Owner", 1))
	grid.SetRows([][]view.Cell{Cells(text, "Open", "Nobody")}, 0, "")
	return grid
}

func widthsOf(g *Grid) []float32 {
	_, widths := weightsOf(g.columns).spans(g.Size().Width - gutter)
	return widths
}

// written returns each line of text that an object draws.
func written(object Object) (lines []string) {
	for _, each := range test.LaidOutObjects(object) {
		if text, ok := each.(*canvas.Text); ok {
			lines = append(lines, text.Text)
		}
	}
	return lines
}

func TestAColumnsWidthIsRememberedUntilItIsReset(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	grid := names("Example")
	show(t, grid)
	before, handle := widthsOf(grid), newEdge(grid, 0)
	handle.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(80, 0)})
	handle.DragEnd()

	again := names("Example")
	show(t, again)
	after := widthsOf(again)
	if grown := after[0] - before[0]; grown < 79 || grown > 81 || after[1] != minColumnWidth {
		t.Errorf("dragged by 80 from %v, the widths are %v", before, after)
	}
	newEdge(again, 0).DoubleTapped(nil)
	reset := names("Example")
	show(t, reset)
	if !slices.Equal(widthsOf(reset), before) {
		t.Errorf("after a reset the widths are %v, want %v", widthsOf(reset), before)
	}
}

func TestANameTooLongForItsColumnTakesASecondLine(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	const name = "Example Mortgage Advice Partners Ltd"
	grid := names(name)
	table := Table(grid.columns, [][]view.Cell{grid.Row(0)}, nil)
	for _, object := range []Object{grid, table} {
		show(t, object)
		if lines := written(object); slices.Contains(lines, name) || !strings.Contains(strings.Join(lines, " "), name) {
			t.Errorf("%T draws %q", object, lines)
		}
	}
}
