package report

import (
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Log returns the filter's entries, which are read only as the document is written.
func Log(v *view.View, f replica.Filter, format document.Format) document.Document {
	lines := func(yield func(view.Line, error) bool) {
		for entry, err := range v.Log.Entries(f) {
			var line view.Line
			if err == nil {
				line = v.Line(entry)
			}
			if !yield(line, err) {
				return
			}
		}
	}
	d := frame(v, "Audit log", describeFilter(v, f)...)
	d.Landscape = true
	d.Sections = []document.Section{section("", streamed(v, logSources(v, format), lines, "No entries."))}
	return d
}

func describeFilter(v *view.View, f replica.Filter) (parts []string) {
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	add(f.From > 0, "From entry "+evidence.Number(f.From))
	add(f.Below > 0, "Before entry "+evidence.Number(f.Below))
	add(f.RecordsOnly, "Changes to records only")
	add(f.SubjectType != "", "Kind: "+kindLabel(f.SubjectType))
	add(f.Subject != uuid.Nil, "About "+v.Name(f.SubjectType, f.Subject))
	add(f.AR != uuid.Nil, v.Name(record.ARs.Name, f.AR))
	add(f.Actor != uuid.Nil, "By "+v.Name(record.Users.Name, f.Actor))
	add(f.Person != uuid.Nil, "By or about "+v.Name(record.Users.Name, f.Person))
	add(f.Actions != nil, "Actions: "+strings.Join(f.Actions, ", "))
	return parts
}

func kindLabel(subjectType string) string {
	if kind := record.Lookup(subjectType); kind != nil {
		return kind.Label
	}
	return record.Label(subjectType)
}

func logSources(v *view.View, format document.Format) []source[view.Line] {
	text := textOf[view.Line]
	sources := []source[view.Line]{
		{figures("Entry", 0.7), func(l view.Line) document.Cell { return document.Int(l.Parsed.Seq) }},
		text("When", 1.7, func(l view.Line) string { return day.Clock(l.Parsed.At) }),
		text("Who", 2, func(l view.Line) string { return l.Who() }),
		text("What", 3, func(l view.Line) string { return l.What }),
		text("Record", 3, func(l view.Line) string { return l.Subject }),
		text("AR", 3, func(l view.Line) string { return v.ARName(l.Parsed.ARID) }),
		{figures("Step-up entry", 1.3), func(l view.Line) document.Cell {
			if l.Parsed.StepUpSeq == evidence.NoSeq {
				return document.Cell{}
			}
			return document.Int(l.Parsed.StepUpSeq)
		}},
	}
	if !isData(format) {
		return sources
	}
	sources[1].cell = func(l view.Line) document.Cell { return timeCell(l.Parsed.At) }
	return append(sources,
		text("Details", 0, func(l view.Line) string { return details(v, l) }),
		text("Role", 0, func(l view.Line) string { return record.Label(l.Parsed.ActorRole) }),
		text("Category", 0, func(l view.Line) string { return record.Label(l.Class.Category) }),
		text("Severity", 0, func(l view.Line) string { return record.Label(l.Class.Severity) }),
		text("Action", 0, func(l view.Line) string { return l.Parsed.Action }),
		text("Subject type", 0, func(l view.Line) string { return l.Parsed.SubjectType }),
		text("Subject id", 0, func(l view.Line) string { return l.Parsed.SubjectID.String() }),
		text("IP address", 0, func(l view.Line) string {
			var client evidence.Client
			_ = json.Unmarshal(l.Client, &client) // An entry may have no client part.
			return client.IP
		}),
		text("Entry hash", 0, func(l view.Line) string { return l.Hash.String() }),
		asOfColumn[view.Line](v))
}

func details(v *view.View, l view.Line) string {
	if l.Absence != "" {
		return l.Absence
	}
	var parts []string
	for _, value := range l.Said() {
		parts = append(parts, value.Label+": "+value.Show(v.Name))
	}
	return joined(parts...)
}
