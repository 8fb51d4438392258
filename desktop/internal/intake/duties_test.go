package intake_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

const people = "Name,AR,IRN,Role,FCA approved,Start date,Leave date,Form C sent\n" +
	"Example Director,990101,EXD00001,CF1 Director,20/1/2023,1/2/2023,3/3/2025,3/6/2025\n"

func TestRegistersOfDutiesAreTested(t *testing.T) {
	h := folder(t, "ars.csv", ars, "people.csv", people,
		"actions.csv", "AR,Action,Target date,Date completed\n990101,Retrain staff,1/3/2025,\n",
		"agreements.csv", "AR,Date signed,Effective date\n990101,1/3/2023,1/2/2023\n990102,1/1/2023,1/2/2023\n",
		"notices.csv", "AR,Notification,Date of change,Submitted\n990101,Change of name,3/3/2025,3/4/2025\n",
		"promotions.csv", "AR,Promotion,Date approved,First used\n990102,Spring leaflet,3/3/2025,1/3/2025\n")
	h.Covers = year2025
	r, draft := start(t, h)
	equal(t, "records and queries", [2]int{draft.Delivery.Records, draft.Delivery.Queries}, [2]int{8, 0})
	for check, of := range map[string]string{
		"approved-people":   "Example Director (CF1 Director at Example One Ltd) ceased",
		"written-agreement": "Example One", "change-notices": "Example One",
	} {
		equal(t, check, verdicts(t, r, check, of), "Exception")
	}
	equal(t, "an action", verdicts(t, r, "overdue-action", "Retrain staff"), "Lead")
	equal(t, "a promotion", verdicts(t, r, "promotions", "Spring leaflet"), "Lead")
	equal(t, "an agreement in time, with no column for its review", verdicts(t, r, "written-agreement", "Example Two"), "Pass")
}

func TestADutysRowThatLacksAValueAccusesNobody(t *testing.T) {
	h := folder(t, "ars.csv", "Name,FRN,Type,Appointed\nExample One Ltd,990101,AR,1/2/2025\n",
		"actions.csv", "AR,Action,Target date\n990101,Retrain staff,1/3/2025\n",
		"agreements.csv", "AR,Date signed,Effective date\n990101,1/1/2025,\n",
		"notices.csv", "AR,Notification,Date of change,Submitted\n990101,Change of name,,3/4/2025\n",
		"board.csv", "Paper,Type,Approved by,Date approved\nReport,Consumer Duty,Board,3/7/2023\n")
	h.Covers = year2025
	r, _ := start(t, h)
	for _, check := range []string{"overdue-action", "written-agreement", "consumer-duty-report"} {
		equal(t, check, verdicts(t, r, check, ""), "Cannot test")
	}
	equal(t, "a notice", verdicts(t, r, "change-notices", "Example One"), "Cannot test")
}

func TestAPersonsNameIsInTheirProfileAndFollowsTheRegister(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars, "people.csv", people))
	name := func() string {
		v := must(r.View(""))
		return view.One[*record.Profile](v, view.All[*record.Person](v, uuid.Nil)[0].ID).Name
	}
	equal(t, "the name", name(), "Example Director")
	renamed := strings.Replace(people, "Example Director", "Example Chair", 1)
	equal(t, "rows changed", deliver(t, r, folder(t, "people.csv", renamed)).Changed, 1)
	equal(t, "the new name", name(), "Example Chair")
	equal(t, "the leads", verdicts(t, r, "changed-rows", ""), "Lead")
}

func TestAMissingARIsNotTakenForTheFirm(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars, "breaches.csv", "AR,Title,Severity\n,Fees,Minor\n"))
	list := must(must(r.View("")).Select(view.Query{Kind: record.Breaches.Route}))
	equal(t, "its group", must(list.GroupBy("arId")).Groups[0].Label, record.NotSupplied)
}
