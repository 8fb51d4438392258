package portal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// tones colour the choices that say how things stand. Any other status is plain.
var tones = map[string]string{
	"accepted": "good", "active": "good", "complete": "good", "resolved": "good",
	"signed-off": "good", "pass": "good", "low": "good",
	"submitted": "busy", "in-progress": "busy", "in-remediation": "busy", "in-review": "busy", "moderate": "busy",
	"queried": "warn", "open": "warn", "challenged": "warn", "awaiting-evidence": "warn", "under-investigation": "warn",
	"advisory": "warn", "elevated": "warn", "material": "warn",
	"fail": "bad", "high": "bad", "critical": "bad", "significant": "bad",
	"rejected": "bad", "suspended": "bad", "terminated": "bad",
	"minor": "plain", "n/a": "plain",
}

func badge[S ~string](choice S) value {
	return value{Text: record.Label(choice), Tone: cmp.Or(tones[string(choice)], "plain")}
}

// status is the badge of a record's state, which never shows an imported return as submitted by the AR.
func status(r record.Record) value {
	shown := badge(r.Base().Status)
	shown.Text = record.StatusLabel(r)
	return shown
}

func kindPath(kind *record.Kind) string { return home + "/" + kind.Route }

func recordPath(r record.Record) string {
	return kindPath(record.KindOf(r)) + "/" + r.Base().ID.String()
}

// name is a [record.Namer]. What the caller may not read has no name.
func (v *visit) name(kind string, id uuid.UUID) string {
	switch k := record.Lookup(kind); k {
	case nil:
	case record.Users, record.Profiles:
		return v.people[id]
	default:
		if r, err := v.Get(v.ctx, v.caller, k, id); err == nil {
			return r.Title()
		}
	}
	return ""
}

func (v *visit) loadPeople() (err error) {
	v.people, err = v.Names(v.ctx, v.caller)
	return err
}

// show returns the empty value for what means nothing to a reader, such as an id.
func (v *visit) show(field record.Value) value {
	if field.Type == record.Rows || field.Type == record.Digest || field.Type == record.Reference && field.Ref == "" {
		return value{}
	}
	shown := value{Text: field.Show(v.name)}
	switch kind := record.Lookup(field.Ref); {
	case field.Type == record.Choice && (field.Name == "status" || tones[field.Input()] != ""):
		return badge(field.Input())
	case field.Field == record.RiskScores.Field("cause"):
		shown.Text = inWords(shown.Text)
	case field.Name == "explanation":
		shown.Text = withoutStatistics(shown.Text)
	case field.Type == record.Reference && shown.Text != "" && kind != nil && kind.OfAR:
		shown.Href = kindPath(kind) + "/" + field.Input()
	}
	return shown
}

// describe sets out fields: the plain ones as facts, and each list of rows as a part.
func (v *visit) describe(title string, fields []record.Value) section {
	s := section{Title: title}
	for _, field := range fields {
		if shown := v.show(field); shown.Text != "" && field.IsTelling() {
			s.Facts = append(s.Facts, fact{field.Label, shown})
		} else if field.Type == record.Rows && !field.IsBlank() {
			s.Parts = append(s.Parts, v.describeRows(field)...)
		}
	}
	return s
}

// describeRows gives one table or, if the rows hold rows of their own, a section for each.
func (v *visit) describeRows(field record.Value) (sections []section) {
	rows := field.Rows()
	if !slices.ContainsFunc(field.Columns, func(f *record.Field) bool { return f.Type == record.Rows }) {
		return []section{{Title: field.Label, Table: v.tabulate(field.Columns, rows)}}
	}
	for i, row := range rows {
		s := v.describe(field.Label, row)
		if len(rows) > 1 {
			s.Title += fmt.Sprintf(": %d of %d", i+1, len(rows))
		}
		sections = append(sections, s)
	}
	return sections
}

// tabulate leaves out a column that is empty in every row.
func (v *visit) tabulate(columns []*record.Field, rows [][]record.Value) *table {
	t := &table{Rows: make([][]value, len(rows))}
	for c, f := range columns {
		cells := make([]value, len(rows))
		for r, row := range rows {
			cells[r] = v.show(row[c])
		}
		if !slices.ContainsFunc(cells, func(cell value) bool { return cell.Text != "" }) {
			continue
		}
		t.Columns = append(t.Columns, column{
			f.Label, f.Type == record.Number || f.Type == record.Money || f.Type == record.Percent,
		})
		for r, cell := range cells {
			t.Rows[r] = append(t.Rows[r], cell)
		}
	}
	return t
}

// excerpt returns the start of a text, on one line.
func excerpt(text string) string {
	const most = 140
	letters := []rune(strings.Join(strings.Fields(text), " "))
	if len(letters) <= most {
		return string(letters)
	}
	return string(letters[:most]) + "…"
}
