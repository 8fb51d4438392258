package report

import (
	"fmt"
	"strings"
	"unicode"

	ics "github.com/arran4/golang-ical"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
)

// Due returns the list of what is owed. It is one table, so it can be written in any format.
func Due(v *view.View, tasks []view.Task) document.Document {
	var rows [][]document.Cell
	for _, t := range tasks {
		line, state := v.LineOf(t), document.Text("")
		if t.By < v.Today() {
			state = document.Toned("Late", view.Bad)
		}
		rows = append(rows, []document.Cell{dateCell(t.By), state, document.Text(t.What), document.Text(line.AR),
			document.Text(line.Record), document.Text(line.Owner)})
	}
	d := frame(v, "What is due", "")
	d.Landscape, d.Sections = true, []document.Section{section("", table("Nothing is due.", rows, column("Due", 1.2),
		column("Late", 0.6), column("What", 3), column("AR", 2.6), column("Record", 3), column("Owner", 1.6)))}
	return d
}

// Calendar returns the same as an iCalendar file of all-day events. A task keeps its UID when its day
// moves, so importing a later file updates it. Calendars are often shared, so a confidential task names nothing.
func Calendar(v *view.View, tasks []view.Task) []byte {
	calendar := ics.NewCalendarFor("Counterfoil")
	calendar.SetMethod(ics.MethodPublish)
	calendar.SetXWRCalName(oneLine("Due at " + v.Firm().LegalName))
	for _, t := range tasks {
		line := v.LineOf(t)
		summary := t.What + ": " + line.AR
		description := fmt.Sprintf("%s\nOwner: %s", oneLine(line.Record), oneLine(line.Owner))
		event := calendar.AddEvent(uuid.NewSHA1(t.ID, []byte(t.What)).String() + "@counterfoil")
		if t.Confidential {
			summary, description = "A confidential matter is due", "See Counterfoil."
			event.SetClass(ics.ClassificationConfidential)
		}
		event.SetDtStampTime(v.Now)
		event.SetSequence(int(v.Log.Size))
		event.SetProperty(ics.ComponentPropertyDtStart, calendarDate(t.By), ics.WithValue(string(ics.ValueDataTypeDate)))
		event.SetProperty(ics.ComponentPropertyDtEnd, calendarDate(t.By.AddDays(1)), ics.WithValue(string(ics.ValueDataTypeDate)))
		event.SetTimeTransparency(ics.TransparencyTransparent)
		event.SetSummary(oneLine(summary))
		event.SetDescription(strings.TrimSpace(description))
	}
	return []byte(calendar.Serialize(ics.WithNewLineWindows))
}

func calendarDate(d day.Date) string { return strings.ReplaceAll(string(d), "-", "") }

// oneLine leaves a user's text nothing that a calendar could take for the end of a line.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}
