package record

import (
	"slices"
	"strconv"
)

// StarterRubrics returns the four rubrics that a new firm begins with. They are a
// place to start, not legal advice, and their references should be checked
// against the Handbook in force.
func StarterRubrics() []*Rubric {
	return []*Rubric{
		starter("Mortgages", "Advised sales of regulated mortgage contracts.", [][2]string{
			{"Was the customer told, at the outset, which lenders the firm can use and how it is paid?", "MCOB 4.4A"},
			{"Does the file record the customer's needs and circumstances well enough to advise on?", "MCOB 4.7A"},
			{"Is it clear why this product, term and repayment method suit those needs?", "MCOB 4.7A"},
			{"If a cheaper suitable product was passed over, is the reason given?", "MCOB 4.7A"},
			{"Was an accurate illustration given before the application?", "MCOB 5A"},
			{"Are income and spending evidenced, and passed to the lender unaltered?", "MCOB 11.6"},
		}),
		starter("Insurance", "Distribution of general and protection insurance.", [][2]string{
			{"Was the customer told who the firm is, whom it acts for and how it is paid?", "ICOBS 4"},
			{"Are the customer's demands and needs written down, and does the policy meet them?", "ICOBS 5.2"},
			{"Where advice was given, does it weigh existing cover, exclusions and cost?", "ICOBS 5.3"},
			{"Did product information reach the customer in time to decide?", "ICOBS 6"},
			{"Is the customer within the product's target market, and does the price still give fair value?", "PROD 4"},
		}),
		starter("Consumer credit", "Credit broking and point-of-sale finance.", [][2]string{
			{"Were the cost, the main risks and the results of missing payments explained?", "CONC 4.2"},
			{"Was any broker's fee disclosed and agreed in writing beforehand?", "CONC 4.4"},
			{"Was any commission that could sway the recommendation disclosed?", "CONC 4.5"},
			{"Was what the lender needs to judge affordability gathered and passed on faithfully?", "CONC 5.2A"},
		}),
		starter("Introducers", "Introductions and promotions by an introducer AR.", [][2]string{
			{"Did the introducer keep to introducing, with no advice or arranging?", "SUP 12.2"},
			{"Was every promotion used one that the principal had approved?", "SUP 12.2"},
			{"Did the customer know to whom they were being introduced, and agree to it?", "SUP 12.2"},
		}),
	}
}

var everyRubricAsks = [][2]string{
	{"Could the customer understand what they were told, and act on it?", "PRIN 2A"},
	{"Was foreseeable harm avoided, and support as easy to get as the sale?", "PRIN 2A"},
	{"Were signs of vulnerability looked for, recorded and acted on?", "FG21/1"},
}

func starter(name, description string, questions [][2]string) *Rubric {
	r := &Rubric{Name: name, Description: description + " A starter: check its references against the Handbook, and fit it to your business."}
	for i, q := range slices.Concat(questions, everyRubricAsks) {
		r.Items = append(r.Items, RubricItem{Item: strconv.Itoa(i + 1), Question: q[0], Basis: q[1]})
	}
	return r
}
