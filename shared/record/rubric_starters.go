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
		starter("Mortgages", "Advised sales of regulated mortgage contracts.", []RubricItem{
			{Question: "Was the customer told, at the outset, which lenders the firm can use and how it is paid?",
				Basis: "MCOB 4.4A"},
			{Question: "Does the file record the customer's needs and circumstances well enough to advise on?",
				Basis: "MCOB 4.7A"},
			{Question: "Is it clear why this product, term and repayment method suit those needs?", Basis: "MCOB 4.7A",
				Critical: true},
			{Question: "If a cheaper suitable product was passed over, is the reason given?", Basis: "MCOB 4.7A"},
			{Question: "Was an accurate illustration given before the application?", Basis: "MCOB 5A"},
			{Question: "Are income and spending evidenced, and passed to the lender unaltered?", Basis: "MCOB 11.6",
				Critical: true},
		}),
		starter("Insurance", "Distribution of general and protection insurance.", []RubricItem{
			{Question: "Was the customer told who the firm is, whom it acts for and how it is paid?", Basis: "ICOBS 4"},
			{Question: "Are the customer's demands and needs written down, and does the policy meet them?",
				Basis: "ICOBS 5.2", Critical: true},
			{Question: "Where advice was given, does it weigh existing cover, exclusions and cost?", Basis: "ICOBS 5.3",
				Critical: true},
			{Question: "Did product information reach the customer in time to decide?", Basis: "ICOBS 6"},
			{Question: "Is the customer within the product's target market, and does the price still give fair value?",
				Basis: "PROD 4"},
		}),
		starter("Consumer credit", "Credit broking and point-of-sale finance.", []RubricItem{
			{Question: "Were the cost, the main risks and the results of missing payments explained?", Basis: "CONC 4.2"},
			{Question: "Was any broker's fee disclosed and agreed in writing beforehand?", Basis: "CONC 4.4"},
			{Question: "Was any commission that could sway the recommendation disclosed?", Basis: "CONC 4.5"},
			{Question: "Was what the lender needs to judge affordability gathered and passed on faithfully?",
				Basis: "CONC 5.2A", Critical: true},
		}),
		starter("Introducers", "Introductions and promotions by an introducer AR.", []RubricItem{
			{Question: "Did the introducer keep to introducing, with no advice or arranging?", Basis: "SUP 12.2",
				Critical: true},
			{Question: "Was every promotion used one that the principal had approved?", Basis: "SUP 12.2"},
			{Question: "Did the customer know to whom they were being introduced, and agree to it?", Basis: "SUP 12.2"},
		}),
	}
}

var everyRubricAsks = []RubricItem{
	{Question: "Could the customer understand what they were told, and act on it?", Basis: "PRIN 2A"},
	{Question: "Was foreseeable harm avoided, and support as easy to get as the sale?", Basis: "PRIN 2A"},
	{Question: "Were signs of vulnerability looked for, recorded and acted on?", Basis: "FG21/1"},
}

func starter(name, description string, questions []RubricItem) *Rubric {
	r := &Rubric{Name: name, Description: description +
		" A starter: check its references against the Handbook, and fit it to your business."}
	r.Items = slices.Concat(questions, everyRubricAsks)
	for i := range r.Items {
		r.Items[i].Item = strconv.Itoa(i + 1)
	}
	return r
}
