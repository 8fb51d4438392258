package due_test

import (
	"fmt"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

func TestAReturnIsOwedForEachWholeQuarterByTheSettingsOfItsDay(t *testing.T) {
	var settings due.Settings
	for on, days := range [...]int{30, 10, 36500} {
		firm := record.NewFirm("", "")
		firm.MIDueDays = days
		settings.Add(day.Date("2025-01-15").AddMonths(3*on).Start(), firm)
	}
	entered := record.At(day.Date("2025-02-03").Start())
	for name, c := range map[string]struct {
		ar   record.AR
		want string
	}{
		"appointed long before": {record.AR{AppointedOn: "2020-01-06"}, "[{2025 Q1 2025-04-30} {2025 Q2 2025-07-10} {2025 Q3 2025-10-10}]"},
		"appointed part way":    {record.AR{AppointedOn: "2025-04-02"}, "[{2025 Q3 2025-10-10}]"},
		"imported part way":     {record.AR{Meta: record.Meta{Imported: true}}, "[{2025 Q2 2025-07-10} {2025 Q3 2025-10-10}]"},
		"gone before one is due": {record.AR{Meta: record.Meta{Status: record.Terminated}, AppointedOn: "2020-01-06", TerminatedOn: "2025-07-10"},
			"[{2025 Q1 2025-04-30}]"},
		"still pending": {record.AR{Meta: record.Meta{Status: record.PendingAppointment}}, "[]"},
	} {
		c.ar.CreatedAt = entered
		if got := fmt.Sprint(due.Quarters(settings.FirmAt, &c.ar, "2025-08-01")); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
