package cli

import (
	"cmp"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

type dueCommand struct {
	tableFlags
	AR    string `name:"ar" group:"Filters" placeholder:"AR" help:"Only what concerns this AR: its id, name or FRN."`
	Owner string `group:"Filters" placeholder:"USER" help:"Only what this user is to see through: their id or name."`
	By    date   `group:"Filters" placeholder:"DATE" help:"Only what is due on or before this date."`
}

func (dueCommand) Help() string {
	return "A file that ends in .ics is a calendar. Any other is a table.\n\n" +
		example("due --replica firm --by 2027-03-31", `due --replica firm --owner "Example Officer" --out due.ics`)
}

func (d *dueCommand) Run(c *console) error {
	if _, err := document.FormatOf(d.Out); err != nil && d.Out != "" && !review.IsCalendar(d.Out) {
		return advise(misuse(err), "For a calendar, end the name in .ics.")
	}
	return c.rely(d.viewFlags, func(verified *review.Verified) error {
		v := verified.View()
		q, err := d.query(v)
		if err != nil {
			return err
		} else if d.Out != "" {
			return c.wrote(verified.SaveDue(c.ctx, d.Out, q))
		}
		tasks := v.Tasks(q)
		for _, t := range tasks {
			c.emit(struct {
				By           day.Date  `json:"due"`
				Late         bool      `json:"late"`
				What         string    `json:"what"`
				SubjectType  string    `json:"subjectType"`
				SubjectID    uuid.UUID `json:"subjectId"`
				ARID         uuid.UUID `json:"arId,omitzero"`
				OwnerID      uuid.UUID `json:"ownerId,omitzero"`
				Confidential bool      `json:"confidential,omitzero"`
			}{t.By, t.By < v.Today(), t.What, t.Kind.Name, t.ID, t.AR, t.Owner, t.Confidential})
		}
		return cmp.Or(v.Err(), c.table(report.Due(v, tasks).Sections[0].Blocks[0].(document.Table)))
	})
}

func (d *dueCommand) query(v *view.View) (q view.DueQuery, err error) {
	q.By = d.By.Date
	if q.AR, err = findID(v, record.ARs, d.AR); err == nil {
		q.Owner, err = findID(v, record.Users, d.Owner)
	}
	return q, err
}
