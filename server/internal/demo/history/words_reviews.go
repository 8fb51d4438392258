package history

import (
	"strings"

	"example.com/counterfoil/shared/record"
)

// A shortfall is why an item failed, and what the AR must do.
type shortfall struct{ basis, found, remedy string }

var shortfalls = []shortfall{
	{"MCOB 4.4A", "The disclosure is dated after the recommendation.", "Give it at first contact, and keep the dated copy."},
	{"MCOB 4.7A", "The file does not link the recommendation to what the customer said they needed.",
		"Revisit the advice, and reissue the suitability letter."},
	{"MCOB 5A", "The illustration on file is for a different loan amount.",
		"Send the right illustration, and confirm that the customer wishes to go on."},
	{"MCOB 11.6", "A loan shown on the bank statements is missing from the application.",
		"Tell the lender, and check affordability again."},
	{"ICOBS 4", "Nothing shows that the customer was told how the firm is paid.", "Write to the customer with the disclosure."},
	{"ICOBS 5", "Cover through the customer's employer was not asked about.",
		"Establish the existing cover, and review the sum assured."},
	{"ICOBS 6", "The product summary was sent after cover began.", "Offer the customer a fresh period in which to cancel."},
	{"PROD 4", "The customer is outside the insurer's stated target market.",
		"Refer the case to the insurer, and offer an alternative."},
	{"CONC 4.2", "Nothing shows that the cost of missing payments was explained.",
		"Call the customer to explain, and note the call."},
	{"CONC 4.", "The fee and commission are not in anything that the customer signed.",
		"Disclose both in writing, and refund any fee."},
	{"CONC 5", "The income given to the lender is higher than that in the notes.", "Correct the application with the lender."},
	{"SUP 12", "The introducer's own email recommends a product, in wording that we never approved.",
		"Withdraw the wording, and retrain on the limits of introducing."},
	{"FG21/1", "A recent bereavement is mentioned, and nothing was done about it.",
		"Contact the customer, and record any support that they need."},
}

func shortfallUnder(basis string) shortfall {
	for _, s := range shortfalls {
		if strings.HasPrefix(basis, s.basis) {
			return s
		}
	}
	return shortfall{basis, "The customer's question about cost was never answered.",
		"Answer it in plain words, and check that they understand."}
}

var (
	passes = []string{"Seen on file.", "Clear from the fact find.", "Confirmed by the call notes.",
		"Set out in the letter to the customer."}
	advisories = []string{"Done, but the note is brief.", "Covered in stock wording rather than the customer's own.",
		"On file, but undated."}
	soundFiles = []string{"A well-kept file. No action is needed.",
		"The file supports the sale. Feedback was given by email.", "Nothing of concern. Normal sampling continues."}

	failedFiles = []string{
		"The file does not show that the customer was treated fairly. The next five cases are to be checked before submission.",
		"Too much is missing to support the sale. Discussed with the director, who will contact the customer.",
	}
	evidenceRequests = []string{"The signed disclosure is not on the file.",
		"Asked for the recording of the first call.", "The research is referred to, but was not uploaded."}

	// challenges are formats that take the item's ref.
	challenges = []string{
		"We disagree with item %s. This was covered on a recorded call, and we have now uploaded the recording.",
		"The evidence for item %s was filed under the joint applicant's case. Please look again.",
	}
	verdicts = []struct {
		findingsAre string
		outcome     record.Outcome
		notes       string
	}{
		{"upheld", record.Fail, "The further papers postdate the sale, so the finding stands."},
		{"amended", record.Advisory, "The step was taken, but was not on the file when it should have been. Lowered " +
			"to an advisory."},
		{"withdrawn", record.Pass, "The AR is right: the evidence was there at the time. The finding is withdrawn."},
	}
)

// The sections of an annual review are formats that take the AR's name, the year and a figure.
var (
	solvencySections = []string{
		"The %[2]d accounts of %[1]s show net assets of £%[3]d,000 and no overdue tax. A credit search found no judgments.",
		"%[1]s ended %[2]d with £%[3]d,000 in reserves, enough to meet the commission that could be clawed back.",
		"Management accounts for %[2]d put the profit of %[1]s at £%[3]d,000. Its income does not rest on any one provider.",
	}
	fitnessSections = []string{
		"All %[3]d directors and advisers at %[1]s made their %[2]d declarations. Fresh credit and record checks " +
			"agree with them.",
		"We re-checked %[3]d people at %[1]s for %[2]d, and found nothing adverse. Its ownership is unchanged.",
		"Searches on the %[3]d people who run or advise for %[1]s raised no question of honesty or soundness in %[2]d.",
	}
	competenceSections = []string{
		"Advisers at %[1]s averaged %[3]d hours of development in %[2]d, and passed the yearly knowledge test.",
		"%[1]s logged %[3]d hours of training a head in %[2]d. Points from file reviews were taken up in one-to-ones.",
		"We observed each adviser at %[1]s in %[2]d, and sampled their logs, which average %[3]d hours.",
	}
	controlsSections = []string{
		"Supervising %[1]s took about %[3]d officer days in %[2]d. We have the people and access to go on doing so.",
		"We spent %[3]d days on %[1]s in %[2]d. Its size has not outgrown our oversight, and its contract needs no change.",
		"Our checks on %[1]s in %[2]d, some %[3]d days' work, covered its files, promotions and returns. That remains " +
			"proportionate.",
	}
	dutySections = []string{
		"We called %[3]d customers of %[1]s about sales in %[2]d. Most could say what they had bought and what it cost.",
		"The fees of %[1]s were within our fair value range in %[2]d. In %[3]d cases sampled, vulnerable customers " +
			"fared no worse than others.",
		"Outcomes testing on %[3]d sales by %[1]s in %[2]d found its letters clear, and that cancelling was as easy as buying.",
	}
	signOffNotes = []string{
		"I have read the packet, and am content for the appointment to continue.",
		"Approved. Keep file reviews at the present rate, and bring any rise in complaints to me.",
		"Signed after discussion with the supervising officer. The appointment continues on the same terms.",
	}
)
