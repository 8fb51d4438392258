package intake_test

import "testing"

func TestNoVerdictRestsOnAValueThatWasNotSupplied(t *testing.T) {
	h := folder(t, "ars.csv", "Name,FRN,Type,Appointed,Terminated\nExample One Ltd,990101,AR,1/1/2025,\n"+
		"Example Two Ltd,990102,,1/1/2025,\nExample Gone Ltd,990103,AR,1/1/2025,1/10/2025\nExample Bare Ltd,990104,AR,,\n",
		"returns.csv", "AR,Period,New business\n990101,2025 Q1,\n990102,2024 Q1,£10\n990104,2025 Q1,£10\n",
		"breaches.csv", "AR,Title,Severity,Became aware\n990103,Fees,Minor,\n",
	)
	h.Covers = year2025
	r, _ := start(t, h)
	for _, c := range []struct{ check, of string }{
		{"outside-scope", "Example One"}, {"outside-scope", "Example Bare"}, {"appointment-notice", "Example Bare"},
		{"annual-review-gap", "Example Two"}, {"adverse-before-exit", "Example Gone"}, {"data-breach-notice", "Fees"},
	} {
		equal(t, c.check+" of "+c.of, verdicts(t, r, c.check, c.of), "Cannot test")
	}
	equal(t, "a figure that was given", verdicts(t, r, "outside-scope", "reported £10.00 of new business in"), "Exception")
}

func TestAnUndatedReviewMayFillAGap(t *testing.T) {
	h := folder(t, "ars.csv", ars, "file reviews.csv", "AR,Case,Completed,Outcome\n990101,M1,,Pass\n",
		"annual reviews.csv", "AR,Signed off,Signed off by\n990101,,A director\n")
	h.Covers = year2025
	r, _ := start(t, h)
	equal(t, "an undated annual review", verdicts(t, r, "annual-review-gap", "Example One"), "Cannot test")
	equal(t, "no annual review", verdicts(t, r, "annual-review-gap", "Example Two"), "Exception")
	equal(t, "an undated file review", verdicts(t, r, "supervision-gap", "One Ltd has no file review"), "Cannot test")
	equal(t, "no lead beside that", verdicts(t, r, "supervision-gap", "One Ltd had no file review"), "")
	equal(t, "no file review", verdicts(t, r, "supervision-gap", "Two Ltd had no file review"), "Lead")
}

func TestAFigureThatIsSuppliedLaterHasChanged(t *testing.T) {
	const returns = "AR,Period,New business\n990101,2025 Q1,"
	r, _ := start(t, folder(t, "ars.csv", ars, "returns.csv", returns))
	equal(t, "the same gap again", deliver(t, r, folder(t, "returns.csv", returns+"\n")).Changed, 0)
	equal(t, "0 in its place", deliver(t, r, folder(t, "returns.csv", returns+"0")).Changed, 1)
	equal(t, "the lead", verdicts(t, r, "changed-rows", "was not supplied and is “£0.00”"), "Lead")
}
