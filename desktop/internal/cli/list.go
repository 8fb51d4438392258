package cli

import (
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// filterFlags choose the records of a list.
type filterFlags struct {
	AR     string            `name:"ar" group:"Filters" placeholder:"AR" help:"Only this AR's: its id, name or FRN."`
	Text   string            `group:"Filters" placeholder:"WORDS" help:"Only rows that hold all these words."`
	Status string            `group:"Filters" placeholder:"STATUS" help:"Only records in this status."`
	Where  map[string]string `group:"Filters" mapsep:"none" placeholder:"FIELD=VALUE" help:"Only records with this value, as in severity=material. May be repeated."`
	Focus  string            `group:"Filters" placeholder:"NAME" help:"Only the records behind one of status's counts: ${focuses}."`
	From   date              `group:"Filters" placeholder:"DATE" help:"Only from the start of this date."`
	To     date              `group:"Filters" placeholder:"DATE" help:"Only to the end of this date."`
	Date   string            `group:"Filters" placeholder:"FIELD" help:"The date that --from and --to test, if not the kind's usual one."`

	AllDates bool `group:"Filters" help:"Do not keep to the engagement's period, which is the default for --from and --to."`
}

// A date is a flag's, in any form that a spreadsheet may have.
type date struct{ day.Date }

func (d *date) UnmarshalText(text []byte) error {
	parsed, err := cell.Date(string(text))
	if err != nil {
		return err
	}
	d.Date = day.New(parsed.Date())
	return d.Check()
}

func (f filterFlags) period() view.Period {
	return view.Period{From: f.From.Date, To: f.To.Date, Field: f.Date}
}

func focusNames() string {
	var names []string
	for _, focus := range view.Focuses {
		names = append(names, focus.Name)
	}
	return strings.Join(names, ", ")
}

func (f filterFlags) query(v *view.View, kind *record.Kind) (q view.Query, err error) {
	q = view.Query{Kind: kind.Route, Text: f.Text, Focus: f.Focus, Choices: f.Where, Period: f.period()}
	// A focus stands behind one of status's counts, which know no period.
	if period := v.ByDefault(kind); !q.Period.IsSet() && !f.AllDates && f.Focus == "" {
		q.Period.From, q.Period.To = period.From, period.To
	}
	if f.Date != "" && !q.Period.IsSet() {
		return q, misusef("--date needs --from or --to")
	}
	if f.Status != "" {
		q = q.With("status", strings.ToLower(f.Status))
	}
	q.AR, err = findID(v, record.ARs, f.AR)
	return q, err
}

// notePeriod says which dates a query keeps to, and what the engagement's period leaves out.
func (f filterFlags) notePeriod(c *console, v *view.View, q view.Query) {
	if !q.Period.IsSet() {
		return
	}
	c.note("%s", v.Describe(q))
	if !f.period().IsSet() {
		within, _ := v.Select(q) // The same query has just run.
		q.Period = view.Period{}
		all, _ := v.Select(q)
		if left := all.Len() - within.Len(); left > 0 {
			c.note("That is the review period, which leaves out %d. To include them, add --all-dates.", left)
		}
	}
}

// listFlags choose and order the rows of a list, or of the log.
type listFlags struct {
	filterFlags
	Sort       string `group:"Filters" placeholder:"FIELD" help:"Sort records by this field or column."`
	GroupBy    string `group:"Filters" placeholder:"FIELD" help:"Count and total the records by this field or column. Dates go by month."`
	Descending bool   `group:"Filters" aliases:"desc" help:"Reverse the sort, or put the log's newest entry first."`
	Limit      uint   `group:"Filters" placeholder:"N" help:"Stop after N rows."`
	auditFlags
}

// check refuses a kind that does not exist, and a filter that would be ignored.
func (f listFlags) check(kind string) error {
	if kind == audit {
		if f.Status != "" || f.Where != nil || f.Focus != "" || f.Sort != "" || f.Date != "" || f.GroupBy != "" {
			return misusef("--status, --where, --focus, --sort, --date and --group-by are for records, not the audit log")
		}
		return nil
	}
	if _, err := kindNamed(kind); err != nil {
		return advise(err, "Choose from %s, or %s for the log.", routes(record.AllKinds()), audit)
	}
	if f.GroupBy != "" && (f.Limit > 0 || f.Sort != "") {
		return misusef("--group-by counts every record, in its column's order, so it takes no --limit or --sort")
	}
	if f.auditFlags != (auditFlags{}) {
		return misusef("--action, --actor, --subject, --category, --since and --changes are for the audit log")
	}
	return nil
}

func (f listFlags) records(v *view.View, kindName string) (list view.List, err error) {
	kind, err := kindNamed(kindName)
	if err != nil {
		return list, err
	}
	q, err := f.query(v, kind)
	if err != nil {
		return list, err
	}
	q.Sort, q.Descending = f.Sort, f.Descending
	if list, err = v.Select(q); err != nil {
		return list, badQuery(v, kind, err)
	}
	if f.Limit > 0 {
		list = list.First(int(min(uint(list.Len()), f.Limit)))
	}
	return list, nil
}

func badQuery(v *view.View, kind *record.Kind, err error) error {
	if v.Err() != nil {
		return v.Err()
	}
	var names []string
	for _, column := range v.Columns(kind) {
		names = append(names, column.Name)
	}
	return advise(misuse(err), "Check the filters. A field is a column (%s), or any member that --json prints.",
		strings.Join(names, ", "))
}

type listCommand struct {
	Kind string `arg:"" help:"One of ${kinds}; or audit, for the log."`
	viewFlags
	listFlags
}

func (listCommand) Help() string {
	return example("list breaches --replica review --where severity=material --as-of 2026-03-31",
		"list ledger --replica review --from 2026-01-01 --to 2026-03-31 --group-by ar",
		"list ars --replica review --sort band --descending", "list audit --replica review --action breach.notify-fca")
}

func (l *listCommand) Run(c *console) error {
	if err := l.check(l.Kind); err != nil {
		return err
	}
	return c.read(l.viewFlags, func(r reading) error {
		if l.Kind == audit {
			return c.listLog(r.view, l.listFlags)
		}
		list, err := l.records(r.view, l.Kind)
		if err != nil {
			return err
		}
		l.notePeriod(c, r.view, list.Query)
		if l.GroupBy == "" {
			return c.listRecords(list)
		}
		groups, err := l.grouping(r.view, list)
		if err != nil {
			return err
		}
		return c.listGroups(r.view, groups)
	})
}

func (c *console) listRecords(list view.List) error {
	if !c.json {
		return c.table(recordTable(list))
	}
	for r := range list.Records() {
		c.emit(r)
	}
	return nil
}

func recordTable(list view.List) document.Table {
	headings := "Id"
	for _, column := range list.Columns {
		headings += ", " + column.Heading
	}
	var rows [][]string
	for r := range list.Records() {
		row := []string{shortID(r.Base().ID)}
		for _, column := range list.Columns {
			row = append(row, column.Cell(r).Text)
		}
		rows = append(rows, row)
	}
	return textTable(headings, list.Kind.Plural+": none.", rows)
}
