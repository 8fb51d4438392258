package importer

import (
	"cmp"
	"slices"

	"example.com/counterfoil/shared/record"
)

// examples are for the fields whose type does not suggest a good one. A name may begin with its kind's.
var examples = map[string]string{
	arID: "Example Mortgages Ltd", "legalName": "Example Mortgages Ltd", "frn": "990101", "status": "",
	"title": "Example: a fee was not disclosed", "year": "2025", "quarter": "Q1", "txId": "EX-0001",
	"currency": record.Sterling,
	"caseRef":  "EX-0001", "score": "85", "cycleYear": "2025", "directorName": "Example Director",
	"approval.type": "Due diligence", "approval.title": "Due diligence",
	"notice.type": "Change of details", "notice.effectiveOn": "2025-03-24",
	"action.title": "Example: correct the fee disclosure", "person.name": "Example Director", "function": "CF1 Director",
}

// Template returns the headings of a file of the kind, and an invented row that
// fills the columns that are required or that a list shows.
func Template(kind *record.Kind) (header, example []string) {
	if kind.Action(record.Import) == nil {
		return nil, nil
	}
	required, empty := needed(kind), kind.New()
	for _, f := range Fields(kind) {
		if slices.Contains(helpers, f) {
			continue
		}
		text := examples[kind.Name+"."+f.Name]
		if slices.Contains(required, f) || slices.Contains(kind.Columns, f.Name) || isFigure(f, empty) ||
			f.Name == "directorName" {
			text = cmp.Or(text, exampleOf(f))
		}
		header, example = append(header, f.Label), append(example, text)
	}
	return header, example
}

func exampleOf(f *record.Field) string {
	if text, ok := examples[f.Name]; ok {
		return text
	}
	switch f.Type {
	case record.Choice:
		return record.Label(f.Choices[0])
	case record.Date:
		return "2025-03-25"
	case record.Instant:
		return "2025-03-25 14:30"
	case record.Number:
		return "1"
	case record.Money:
		return "1250.00"
	case record.Percent:
		return "12.5%"
	case record.Flag:
		return "No"
	}
	return "Example"
}
