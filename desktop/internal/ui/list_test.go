package ui

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// choose picks an option in whichever drop-down offers it.
func (u *user) choose(option string) {
	u.t.Helper()
	for _, object := range u.visible() {
		if choice, ok := object.(*widget.Choice); ok && slices.Contains(choice.Options, option) {
			u.enter([]fyne.CanvasObject{choice}, option)
			return
		}
	}
	u.t.Fatalf("nothing offers %q:\n%s", option, u.text())
}

func (u *user) typeInto(placeholder, text string) {
	u.t.Helper()
	box := u.box(placeholder)
	u.Focus(box)
	u.enter([]fyne.CanvasObject{box}, text)
	u.key(fyne.KeyReturn)
}

func TestAListIsNarrowedByARAndDateAndGroupedWithTotals(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	admin.menu("Ledger entries")
	for _, entry := range [][3]string{{"specimen", "10.00", "31/3/2025"}, {"specimen", "2.50", "1/4/2025"}, {"mortgages", "7.00", "2/4/2025"}} {
		admin.press("New ledger entry")
		admin.fill("AR", entry[0], "Transaction", "T"+entry[1], "Kind", "Redress", "Amount", entry[1], "Date", entry[2])
		admin.press("Save")
		if admin.TopDialog() != nil {
			admin.stepUp()
		}
	}
	admin.typeInto("From", "1 Apr 2025")
	admin.sees("2 ledger entries · Date: 1 Apr 2025 or later")
	admin.typeInto("To", "31/2/2025")
	admin.sees("is not a date", "2 ledger entries")
	admin.choose("Date: First recorded")
	admin.sees("3 ledger entries · First recorded")

	admin.choose("Group by: AR")
	admin.sees("£12.50", "£7.00", "£19.50")
	admin.typeInto("Any AR", "specimen")
	admin.seesNo("£7.00", "£19.50")
	admin.typeInto("Filter…", "")
	admin.sees("2 ledger entries", "AR: Specimen Cover Ltd", "£2.50")

	admin.menu("Search…")
	admin.filter("specimen")
	admin.sees("Legal name: Specimen Cover Ltd")
	admin.choose("Breaches")
	admin.sees("No record has ever held")
}
