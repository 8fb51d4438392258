package history

import "example.com/counterfoil/shared/record"

// A trade is a line of business.
type trade struct {
	arType     record.ARType
	activities []record.Activity
	// nouns go into ARs' names.
	nouns              []string
	rubric, casePrefix string
	poundsACase        int
	// reviewEvery is the usual number of days between file reviews.
	reviewEvery int
}

var (
	mortgages = &trade{
		arType: record.FullAR, activities: []record.Activity{"advising-mortgages", "arranging-mortgages"},
		nouns:  []string{"Mortgages", "Home Finance", "Mortgage Advice", "Lending Partners", "Home Loans"},
		rubric: "Mortgages", casePrefix: "MTG", poundsACase: 1450, reviewEvery: 160,
	}
	insurance = &trade{
		arType: record.FullAR, activities: []record.Activity{"advising-insurance", "arranging-insurance"},
		nouns:  []string{"Cover", "Protection", "Insurance Services", "Life & Health", "Brokers"},
		rubric: "Insurance", casePrefix: "INS", poundsACase: 620, reviewEvery: 180,
	}
	credit = &trade{
		arType: record.FullAR, activities: []record.Activity{"credit-broking"},
		nouns:  []string{"Motor Finance", "Credit", "Retail Finance", "Asset Finance"},
		rubric: "Consumer credit", casePrefix: "CRD", poundsACase: 380, reviewEvery: 200,
	}
	introducing = &trade{
		arType: record.Introducer, activities: []record.Activity{"introducing"},
		nouns:  []string{"Estates", "Lettings", "Accountants", "Introductions", "Dental Care"},
		rubric: "Introducers", casePrefix: "INT", poundsACase: 120, reviewEvery: 210,
	}
)

var trades = []*trade{mortgages, insurance, credit, introducing}

var (
	inventedWords = []string{
		"Example", "Specimen", "Sampleford", "Fictionbury", "Notional", "Exampleton",
		"Fablewick", "Figment", "Mythwell", "Storyford", "Pretendale", "Mockbridge",
	}
	towns = []string{"Exampleton", "Sampleford", "Specimen Bay", "Mockbridge", "Upper Notional", "Fictionbury",
		"Placeholder-on-Sea"}
	streets  = []string{"Example Street", "Sample Road", "Specimen Way", "Notional Parade", "Placeholder Lane"}
	browsers = []string{
		"Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:128.0) Gecko/20100101 Firefox/128.0",
		"Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.4 Safari/605.1.15",
	}
	exitReasons = []string{
		"The AR gave notice, having been authorised in its own right.",
		"The director is retiring, and the client bank has been sold.",
		"The AR is moving to another network.",
		"Too little business to justify the cost of supervision; ended by agreement.",
	}
)

// The attachments. All but the checklist are formats.
const (
	dueDiligence = `Due diligence before appointment: %s

Company search        Active; filings up to date
Directors             Credit and criminal record checks clear
Regulatory references Received for the last six years
Indemnity cover       Certificate seen
Recommendation        Appoint, with the first ten cases checked before submission
`
	remediationPlan = "Remediation plan: %s\n\nBreach: %s\nCause:  %s\nAction: %s\n\nThe supervising officer reports " +
		"progress to the compliance director each week.\n"
	minutes       = "Supervision meeting: %s, %s\n\n%s\n\nThe AR's director agreed these minutes.\n"
	fileChecklist = "Document,On file\nInitial disclosure,Yes\nFact find,Yes\nResearch,Yes\nSuitability " +
		"letter,Yes\nIdentity check,Yes\nCall notes,No\n"
)
