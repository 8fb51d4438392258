package widget

import (
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/shared/day"
)

// A calendar shows one month, from which a date is picked by click or by key. Fyne's own
// takes no keys, cannot turn by a year, and begins the week where the system's locale does.
//
// It is a grid of cells, seven across: a row that turns the month, a row of weekdays, and six weeks.
type calendar struct {
	Drawing
	// at is the date that Enter would pick. Its month is the one shown.
	at day.Date
	// done is given the picked date, or the empty date after Esc.
	done func(day.Date)
}

const (
	dayWidth, dayHeight = 34, 26
	headerRows, weeks   = 2, 6
)

// turns are the cells of the top row, and how many months each turns by.
var turns = [7]struct {
	label  string
	months int
}{0: {"«", -12}, 1: {"‹", -1}, 5: {"›", 1}, 6: {"»", 12}}

func newCalendar(at day.Date, done func(day.Date)) *calendar {
	c := &calendar{at: at, done: done}
	c.minSize, c.draw = fyne.NewSize(7*dayWidth, (headerRows+weeks)*dayHeight), c.drawMonth
	c.ExtendBaseWidget(c)
	return c
}

// dateAt returns the date in a cell of the weeks, which begin on the Monday on or before the first of the month.
func (c *calendar) dateAt(row, column int) day.Date {
	first := c.at.AddDays(1 - c.at.Start().In(day.London).Day())
	sinceMonday := (int(first.Start().In(day.London).Weekday()) + 6) % 7
	return first.AddDays(7*(row-headerRows) + column - sinceMonday)
}

func (c *calendar) drawMonth(p *Pen) {
	shown, today := c.at.Start().In(day.London), day.Of(time.Now())
	p.Write(shown.Format("January 2006"), Font{Bold: true}.Centred(), 0, dayHeight/2, p.Width)
	for column, weekday := range []string{"Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"} {
		x := float32(column) * dayWidth
		p.Write(turns[column].label, Font{Colour: Accent, Size: 18, Bold: true}.Centred(), x, dayHeight/2-1, dayWidth)
		p.Write(weekday, Small.Centred(), x, 1.5*dayHeight, dayWidth)
		for row := headerRows; row < headerRows+weeks; row++ {
			date, y := c.dateAt(row, column), float32(row)*dayHeight
			start := date.Start().In(day.London)
			font := Font{Colour: If(start.Month() == shown.Month(), Ink, Dim), Bold: date == today}
			if date == c.at {
				font.Colour = theme.ColorNameForegroundOnPrimary
				p.Fill(Accent, 1, x+1, y+1, dayWidth-2, dayHeight-2, 4)
			}
			p.Write(strconv.Itoa(start.Day()), font.Centred(), x, y+dayHeight/2, dayWidth)
		}
	}
}

func (c *calendar) move(to day.Date) {
	if to.Check() == nil {
		c.at = to
		c.Refresh()
	}
}

func (c *calendar) Tapped(event *fyne.PointEvent) {
	NoteInput()
	row, column := int(event.Position.Y/dayHeight), min(int(event.Position.X/dayWidth), 6)
	if row == 0 {
		c.move(c.at.AddMonths(turns[column].months))
	} else if row >= headerRows {
		c.done(c.dateAt(row, column))
	}
}

func (c *calendar) TypedKey(key *fyne.KeyEvent) {
	NoteInput()
	days := map[fyne.KeyName]int{fyne.KeyLeft: -1, fyne.KeyRight: 1, fyne.KeyUp: -7, fyne.KeyDown: 7}
	months := map[fyne.KeyName]int{fyne.KeyPageUp: -1, fyne.KeyPageDown: 1}
	switch {
	case isEnter(key):
		c.done(c.at)
	case key.Name == fyne.KeyEscape:
		c.done("")
	default:
		c.move(c.at.AddDays(days[key.Name]).AddMonths(months[key.Name]))
	}
}

func (*calendar) Cursor() desktop.Cursor { return desktop.PointerCursor }
func (*calendar) TypedRune(rune)         {}
func (*calendar) FocusGained()           {}
func (*calendar) FocusLost()             {}
