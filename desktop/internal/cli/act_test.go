package cli_test

import (
	"strings"
	"testing"

	"example.com/counterfoil/shared/record"
)

func TestOneCodeActsOnExactlyTheListThatWasShown(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin := f.writer(f.Admin)
	first := admin.addAR("Example One Ltd")
	admin.addAR("Example Two Ltd")
	admin.addAR("Specimen Cover Ltd")
	f.enrol(s, f.Admin, "firm")

	const command = "act ars terminate --replica firm --text example --set reason=Ceased"
	type row struct {
		Mark string `json:"mark"`
	}
	s.run(0, command).says("Example One Ltd", "Example Two Ltd").warns("Nothing is changed", "--confirm")
	shown := objects[row](s.run(0, command+" --json"))
	equal(t, "rows", len(shown), 2)
	admin.write(record.ARs, record.Update, first, `{"notes":"Changed since it was shown."}`)
	s.run(2, command, "--confirm", shown[0].Mark).warns("has changed since")

	mark := objects[row](s.run(0, command+" --json"))[0].Mark
	s.as(f.Admin, 1).run(0, command, "--confirm", mark).says("Example One Ltd: Terminated", "Example Two Ltd: Terminated")
	s.run(0, "list ars --replica firm --status pending-appointment").says("Specimen Cover Ltd")
	s.run(0, "list audit --replica firm --action auth.step-up").says("1 of a list of 2", "2 of a list of 2")

	s.run(2, command).warns("is ready for terminate")
	s.run(2, "act ars terminate --replica firm", "Example One Ltd").warns("is terminated")
	s.run(2, "act ars suspend --replica firm --set colour=red", "Nobody Ltd").warns("Nobody Ltd")
	s.run(2, "act ars activate --replica firm --set colour=red").warns(`takes no "colour"`)
	s.run(2, "act mi-returns accept --replica firm").warns("not something that you can do")
}

func TestWhatTheChecksWouldRaiseIsShownFirstAndNeedsAReason(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.writer(f.Admin).addAR("Example One Ltd")
	f.enrol(s, f.Admin, "firm")

	const command = "act ars activate --replica firm"
	s.run(0, command).warns("A reviewer would see this", "with no permissions")
	mark := objects[struct {
		Mark string `json:"mark"`
	}](s.run(0, command+" --json"))[0].Mark
	s.run(2, command, "--confirm", mark).warns("--going-on")
	s.as(f.Admin, 1).run(0, command, "--confirm", mark, "--going-on", "They follow today.").says("Appointed")
	s.run(0, "list addenda --replica firm --json").says("They follow today.", `"confidential":true`)
}

func TestDueListsByOwnerAndDateAndWritesACalendar(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin := f.writer(f.Admin)
	for _, action := range []string{`"title":"Sooner","dueOn":"2040-01-31"`, `"title":"Later","dueOn":"2040-02-29","ownerId":"` + f.Officer.ID.String() + `"`} {
		admin.write(record.ActionItems, record.Create, nil, "{"+action+"}")
	}
	f.enrol(s, f.Admin, "firm")
	type row struct {
		Due string `json:"due"`
	}
	all := objects[row](s.run(0, "due --replica firm --json"))
	equal(t, "the last", all[len(all)-1].Due, "2040-02-29")
	equal(t, "rows before the last day", len(objects[row](s.run(0, "due --replica firm --json --by 2040-02-28"))), len(all)-1)
	s.run(0, "due --replica firm --owner", f.Officer.Name).says("Later", "The firm")

	s.run(0, "due --replica firm --out due.ics")
	equal(t, "events", strings.Count(s.read("due.ics"), "BEGIN:VEVENT\r\n"), len(all))
	s.run(0, "due --replica firm --out due.csv")
	equal(t, "rows of the table", strings.Count(s.read("due.csv"), "\n"), len(all)+1)
	s.run(2, "due --replica firm --out due.txt").warns(".ics")
}
