package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A Tile is a count, and the list that it is the length of.
type Tile struct {
	Label string
	Count int
	Tone  Tone
	Query Query
}

// A Task is something that is due.
type Task struct {
	Record record.Record
	What   string
	By     day.Date
}

// An Overview is the state of the whole network.
type Overview struct {
	Bands, Tiles []Tile
	// Riskiest are the supervised ARs, highest score first.
	Riskiest []record.Record
	// Notices are the breaches with a notice to decide, and Tasks all else that is
	// late or due within a fortnight. Both are soonest first.
	Notices, Tasks []Task
	// Heat has a row for each severity, worst first, and in it a tile for each of the last 12 months.
	Heat [][]Tile
}

// Overview works it out.
func (v *View) Overview() (o Overview, err error) {
	tile := func(label string, tone Tone, q Query) Tile {
		list, failed := v.Select(q)
		if err = cmp.Or(err, failed); len(list.Records) == 0 {
			tone = Neutral
		}
		return Tile{label, len(list.Records), tone, q}
	}
	byRisk := Query{Kind: record.ARs.Route, Sort: "band", Descending: true}
	for _, band := range record.Bands {
		o.Bands = append(o.Bands, tile(record.Label(band), ToneOf(band), byRisk.With("band", string(band))))
	}
	for _, focus := range Focuses {
		o.Tiles = append(o.Tiles, tile(focus.Label, focus.Tone, focus.Query()))
	}
	for _, severity := range slices.Backward(record.Breaches.Field("severity").Choices) {
		var row []Tile
		for back := 11; back >= 0; back-- {
			month := string(v.Today().AddMonths(-back))[:len("2006-01")]
			row = append(row, tile(monthLabel(month), ToneOf(severity), Query{Kind: record.Breaches.Route, Month: month}.With("severity", severity)))
		}
		o.Heat = append(o.Heat, row)
	}
	ranked, failed := v.Select(byRisk)
	o.Riskiest = slices.DeleteFunc(ranked.Records, func(r record.Record) bool { return v.Risk(r.(*record.AR)) == nil })
	o.Notices = v.tasks("9999", record.Breaches)
	o.Tasks = v.tasks(v.Today().AddDays(14), record.ARs, record.Reviews, record.ConductEvents, record.CalendarItems)
	return o, cmp.Or(err, failed, v.Err())
}

func (v *View) tasks(until day.Date, kinds ...*record.Kind) (tasks []Task) {
	for _, kind := range kinds {
		for _, r := range v.Records(kind, uuid.Nil) {
			if what, by := v.Due(r); by != "" {
				tasks = append(tasks, Task{r, what, by})
			}
			if ar, ok := r.(*record.AR); ok {
				if quarter, owed := v.ReturnOwed(ar); owed {
					tasks = append(tasks, Task{r, "Chase the " + quarter.String() + " return", v.Firm().ReturnDue(quarter)})
				}
			}
		}
	}
	slices.SortStableFunc(tasks, func(a, b Task) int { return cmp.Compare(a.By, b.By) })
	return slices.DeleteFunc(tasks, func(t Task) bool { return t.By > until })
}

func monthOf(b *record.Breach) string {
	date := string(b.AwareAt.Date())
	return date[:max(strings.LastIndex(date, "-"), 0)]
}

func monthLabel(month string) string { return strings.TrimPrefix(day.Date(month+"-01").Long(), "1 ") }

// A Step is one item of a new firm's checklist.
type Step struct {
	Label string
	Done  bool
	// Kind is the list on which it is done.
	Kind *record.Kind
}

// Checklist returns what a firm must do before daily use.
func (v *View) Checklist() []Step {
	firm := v.Firm()
	hasUser := func(role record.Role) bool {
		return slices.ContainsFunc(All[*record.User](v, uuid.Nil), func(u *record.User) bool { return u.Role == role && u.Status != record.OffBoarded })
	}
	has := func(kind *record.Kind) bool { return len(v.Records(kind, uuid.Nil)) > 0 }
	return []Step{
		{"Give the firm's address, year end and SM&CR tier", firm.RegisteredAddress != "" && firm.YearEnd != "" && firm.SMCRTier != "", record.Firms},
		{"Invite a compliance officer", hasUser(record.Officer), record.Users},
		{"Register a senior manager", has(record.SMFHolders), record.SMFHolders},
		{"Add or import your ARs", has(record.ARs), record.ARs},
		{"Invite someone at an AR to the portal", hasUser(record.ARUser), record.Users},
	}
}
