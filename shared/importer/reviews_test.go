package importer

import (
	"fmt"
	"testing"

	"example.com/counterfoil/shared/record"
)

func TestAFileReviewNeedsItsDateAndAnOutcomeOrAScore(t *testing.T) {
	for cells, want := range map[string]string{
		"3/2/2025,Failed,": `"outcome":"fail"`, "3/2/2025,,85%": `"score":85,"status":"complete"`, "3/2/2025,,0": `"score":0`,
		"3/2/2025,,": "An outcome or a score is required", ",Pass,": "Completed is required", "3/2/2025,,101": "from 0 to 100",
		"3/2/2025,Amber,": `"Amber" is not one of`, "3/2/2031,Pass,": "cannot be in the future",
	} {
		f := open(t, record.Reviews, "AR,Case,Date reviewed,Result,Score (%)\n990101,C-1,"+cells)
		wantIn(t, outcome(f.Read(register, now)), want)
	}
	failed := accepted(t, record.Reviews, "AR,Case,Completed,Outcome\n990101,C-1,3/2/2025,Fail").Rows[0].Record.(*record.Review)
	if !failed.Failed() {
		t.Error("a review whose outcome is a fail has not failed")
	}
}

func TestAnAnnualReviewIsOfTheYearOfItsSignOffUnlessItSays(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Signed off,By whom\n990101,3/2/2025,The director":               `"cycleYear":2025,"directorName":"The director"`,
		"AR,Year,Sign-off date,Signed off by\n990101,2024,3/2/2025,A chair": `"cycleYear":2024,`,
		"AR,Year,Signed off,By\n990101,2025,,":                              `"status":"draft"`,
		"AR,Signed off,By whom\n990101,3/2/2025,":                           "say who signed",
		"AR,Signed off,By whom\n990101,,":                                   "Signed off is required",
		"AR,Signed off,By whom\n990101,31/2/2025,A chair":                   `not a day in the calendar; write a time such as 25/03/2024 14:30 or 2024-03-25T14:30:00Z.]`,
	} {
		wantIn(t, outcome(open(t, record.AnnualReviews, text).Read(register, now)), want)
	}
}

func TestUnfinishedReviewsAreTakenWithWhatTheyLack(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Case,Completed,Outcome,Status\n990101,C-1,,,In progress": "review in-progress \n",
		"AR,Case,Completed,Outcome\n990101,C-1,,":                    "review  “Outcome”, “Completed”, “Status”",
		"AR,Case,Completed,Score\n990101,,3/2/2025,70":               "review complete “Case reference”",
		"AR,Signed off,By whom\n990101,3/2/2025,":                    "annual-review signed-off “Director”",
		"AR,Signed off,By whom\n990101,,":                            "annual-review  “Cycle year”, “Signed off”, “Status”",
	} {
		e := take(t, nil, text).Entries[0]
		wantIn(t, fmt.Sprintln(record.KindOf(e.Record).Name, e.Record.Base().Status, labels(e.NotSupplied)), want)
	}
}
