package widget

import (
	"regexp"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// NewDateEntry returns an entry in which a date is typed, or picked from a calendar. [ParseDate] reads its text.
func NewDateEntry(date day.Date) *Entry {
	e := NewEntry(date.Long(), "Day, month, year")
	e.OfferCalendar()
	return e
}

// ParseDate reads a typed date. Blank text is the empty date.
func ParseDate(text string) (day.Date, error) {
	if cell.Clean(text) == "" {
		return "", nil
	}
	date, err := cell.Date(text)
	return day.New(date.Date()), err
}

var timeOfDay = regexp.MustCompile(`\s+\d{1,2}:\d\d.*$`)

// OfferCalendar gives the entry a calendar, opened by its icon or by the Down key. Picking a
// date keeps any time of day that follows the date in the text, and then calls OnLeft.
func (e *Entry) OfferCalendar() {
	e.dropDown(theme.CalendarIcon(), func() {
		on, clock := canvasOf(e), timeOfDay.FindString(e.Text)
		typed, err := ParseDate(strings.TrimSuffix(e.Text, clock))
		if err != nil || typed == "" {
			typed = day.Of(time.Now())
		}
		var popup *widget.PopUp
		month := newCalendar(typed, func(picked day.Date) {
			popup.Hide()
			on.Focus(e)
			if picked == "" {
				return
			}
			e.Replace(picked.Long() + clock)
			if e.OnLeft != nil {
				e.OnLeft()
			}
		})
		popup = widget.NewPopUp(month, on)
		popup.ShowAtRelativePosition(fyne.NewPos(0, e.Size().Height), e)
		on.Focus(month)
	})
}
