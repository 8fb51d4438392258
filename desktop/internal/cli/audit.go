package cli

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// auditFlags choose entries of the log.
type auditFlags struct {
	Action   string `group:"Filters for the audit log" placeholder:"NAME" help:"Only these actions, with commas between, as in breach.update."`
	Actor    string `group:"Filters for the audit log" placeholder:"USER" help:"Only what this user did: their id or name."`
	Subject  string `group:"Filters for the audit log" placeholder:"RECORD" help:"Only entries about this record, or about this kind."`
	Category string `group:"Filters for the audit log" enum:",authentication,authorisation,data-change,compliance,security,system" default:"" placeholder:"NAME" help:"Only authentication, authorisation, data-change, compliance, security or system."`
	Since    moment `group:"Filters for the audit log" placeholder:"DATE" help:"Only from the start of this date, or from this time. --as-of is the other end."`
	Changes  bool   `group:"Filters for the audit log" help:"Only changes to records: no sign-ins, reads or syncs."`
}

func (f listFlags) filter(v *view.View) (filter replica.Filter, err error) {
	filter = replica.Filter{RecordsOnly: f.Changes, NewestFirst: f.Descending}
	if filter.Actions, err = actionsNamed(v, f.Action); err != nil {
		return filter, err
	}
	if filter.AR, err = findID(v, record.ARs, f.AR); err != nil {
		return filter, err
	}
	if filter.Actor, err = findID(v, record.Users, f.Actor); err != nil {
		return filter, err
	}
	if kind := record.Lookup(f.Subject); kind != nil {
		filter.SubjectType = kind.Name
	} else if f.Subject != "" {
		r, err := findRecord(v, f.Subject, record.AllKinds()...)
		if err != nil {
			return filter, err
		}
		filter.SubjectType, filter.Subject = record.KindOf(r).Name, r.Base().ID
	}
	filter.From, filter.Below, err = f.entriesInPeriod(v)
	return filter, err
}

// entriesInPeriod returns the bounds that --since, --from and --to put on a [replica.Filter].
func (f listFlags) entriesInPeriod(v *view.View) (from, below int64, err error) {
	period := f.period()
	if period.From != "" && f.Since.date != "" {
		return 0, 0, misusef("give --from or --since, not both")
	}
	period.From = cmp.Or(period.From, f.Since.date)
	if err := period.Check(); err != nil {
		return 0, 0, misuse(err)
	}
	if period.From != "" {
		before, err := v.Log.Until(cmp.Or(f.Since.time, period.From.Start()).Add(-time.Nanosecond))
		if err != nil {
			return 0, 0, err
		}
		from = before.Size
	}
	if period.To == "" {
		return from, 0, nil
	}
	through, err := v.Log.Until(period.To.End())
	if through.Size == 0 {
		return 1, 1, err // A bound of zero would be no bound.
	}
	return from, through.Size, err
}

// actionsNamed refuses what is neither known nor in the log: a misspelt action would
// otherwise read as one that never happened.
func actionsNamed(v *view.View, names string) (actions []string, err error) {
	var known []string
	for _, category := range record.EventCategories {
		known = append(known, record.ActionsOfClass(string(category))...)
	}
	for action := range strings.FieldsSeq(strings.ReplaceAll(names, ",", " ")) {
		actions = append(actions, action)
		if slices.Contains(known, action) {
			continue
		}
		if n, err := v.Log.Count(replica.Filter{Actions: []string{action}}); err != nil {
			return nil, err
		} else if n == 0 {
			slices.Sort(known)
			return nil, advise(misusef("there is no action called %.60q", action), "Choose from %s.", strings.Join(known, ", "))
		}
	}
	return actions, nil
}

// lines streams the entries that the flags choose.
func (f listFlags) lines(v *view.View) iter.Seq2[view.Line, error] {
	return func(yield func(view.Line, error) bool) {
		filter, err := f.filter(v)
		if err != nil {
			yield(view.Line{}, err)
			return
		}
		var listed uint
		for entry, err := range v.Log.Entries(filter) {
			if err != nil {
				yield(view.Line{}, err)
				return
			}
			if line := v.Line(entry); f.keeps(line) {
				if listed++; !yield(line, nil) || listed == f.Limit {
					return
				}
			}
		}
	}
}

func (f listFlags) keeps(line view.Line) bool {
	lacks := func(word string) bool {
		return !strings.Contains(cell.Fold(line.Who()+line.What+line.Subject+line.Parsed.Action+line.Facts.Reason),
			cell.Fold(word))
	}
	return (f.Category == "" || f.Category == string(line.Class.Category)) &&
		!slices.ContainsFunc(strings.Fields(f.Text), lacks)
}

func (c *console) listLog(v *view.View, f listFlags) error {
	if !c.json {
		return c.table(logTable(f.lines(v)))
	}
	for line, err := range f.lines(v) {
		if err = cmp.Or(err, c.ctx.Err()); err != nil {
			return err
		}
		c.emit(auditItem(line))
	}
	return nil
}

func logTable(lines iter.Seq2[view.Line, error]) document.Table {
	table := textTable("Entry, When, Who, What, Subject, Step-up", "Entries: none.", nil)
	table.Rows = func(yield func([]document.Cell, error) bool) {
		for line, err := range lines {
			e, stepUp := &line.Parsed, document.Cell{}
			if e.StepUpSeq != evidence.NoSeq {
				stepUp = document.Int(e.StepUpSeq)
			}
			row := []document.Cell{document.Int(e.Seq), document.Time(e.At.In(day.London)), document.Text(line.Who()),
				document.Text(line.What), document.Text(line.Subject), stepUp}
			if !yield(row, err) {
				return
			}
		}
	}
	return table
}

// parts are an entry's three lines, each null if it is absent.
type parts struct {
	Event  jsontext.Value `json:"event"`
	Body   jsontext.Value `json:"body"`
	Client jsontext.Value `json:"client"`
}

func partsOf(e evidence.Entry) parts { return parts{e.Event, e.Body, e.Client} }

// auditItem gives an entry the shape that it has in the server's API.
func auditItem(line view.Line) api.AuditItem {
	e := &line.Parsed
	item := api.AuditItem{
		Seq: e.Seq, At: record.At(e.At), Action: e.Action, Category: line.Class.Category, Severity: line.Class.Severity,
		ActorRole: e.ActorRole, ActorUserID: e.ActorUserID, ARID: e.ARID, SubjectType: e.SubjectType, SubjectID: e.SubjectID,
		Hash: line.Hash, Event: line.Event, Body: line.Body, Client: line.Client,
	}
	if e.ActorUserID != uuid.Nil {
		item.ActorName, item.ActorLaterName = line.Actor, line.LaterName
	}
	return item
}
