package records

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// Due is the screen of all that is owed across the network. Each line opens its record beside the list.
type Due struct {
	screen.Env
	// owner is a user's id, unowned, or "" for anyone. horizon is one of [horizons].
	owner, horizon string
	all, shown     []view.Task

	grid   *widget.Grid
	count  *widget.Label
	detail *Detail
	body   *screen.Pane
}

const unowned = "unowned"

// horizons are how far ahead the list can look, each as a number of days from today.
var horizons = []widget.Option{
	widget.Opt("-1", "Late"), widget.Opt("7", "Within a week"), widget.Opt("30", "Within 30 days"),
	widget.Opt("90", "Within 90 days"), widget.Opt("", "At any time"),
}

// NewDue returns the screen, looking 30 days ahead.
func NewDue(env screen.Env) *Due {
	d := &Due{Env: env, horizon: "30", count: widget.Hint(""), detail: NewDetail(env), body: screen.NewPane(),
		grid: widget.NewGrid(widget.Col("Due", 128), widget.Col("What", 1.5), widget.Col("AR", 1), widget.Col("Owner", 116))}
	d.grid.OnChosen = func(row int) { d.detail.Open(d.shown[row].Kind, d.shown[row].ID) }
	return d
}

// Count is the number beside the page's name in the sidebar: what is late.
func (d *Due) Count() int { return d.Overview.Late }

// Draw implements [screen.Screen].
func (d *Due) Draw(keys *screen.Keys) widget.Object {
	*keys = screen.Keys{Grid: d.grid, Record: d.detail.Run, Export: d.export}
	v := d.View
	screen.Load(d.Env, d.body, func(context.Context) ([]view.Task, error) { return v.Tasks(view.DueQuery{}), v.Err() },
		func(all []view.Task) widget.Object {
			d.all = all
			d.fill()
			list := widget.Card(widget.WithFooter(d.grid, d.count))
			return widget.Panes([]float32{1, detailWidth(record.ARs)}, list, d.detail.Object())
		})
	choose := func(options []widget.Option, chosen *string) widget.Object {
		return widget.Sized(190, 0, widget.NewChoice(options, *chosen, func(value string) {
			*chosen = value
			d.fill()
		}))
	}
	filters := widget.Row(choose(horizons, &d.horizon), choose(d.owners(), &d.owner))
	toolbar := widget.Toolbar(screen.DuePage, filters, widget.NewButton("Save as a calendar…", d.saveCalendar),
		screen.ExportButton(d.export))
	return widget.Page(toolbar, d.body.Object)
}

func (d *Due) owners() []widget.Option {
	var staff []widget.Option
	for user := range d.View.Outlines(record.Users, uuid.Nil) {
		if role := record.Role(user.Field("role")); role == record.Admin || role == record.Officer {
			staff = append(staff, widget.Opt(user.ID.String(), user.Title()+widget.If(user.ID == d.User.ID, " (you)", "")))
		}
	}
	slices.SortFunc(staff, func(a, b widget.Option) int { return strings.Compare(a.Label, b.Label) })
	return append([]widget.Option{{Label: "Any owner"}, widget.Opt(unowned, "Nobody yet")}, staff...)
}

func (d *Due) query() (q view.DueQuery) {
	q.Owner, _ = uuid.Parse(d.owner) // Anything else is no one user.
	q.Unowned = d.owner == unowned
	if days, err := strconv.Atoi(d.horizon); err == nil {
		q.By = d.View.Today().AddDays(days)
	}
	return q
}

// fill keeps the chosen row's place, so that meeting one task brings up the next.
func (d *Due) fill() {
	v, q := d.View, d.query()
	d.shown = slices.DeleteFunc(slices.Clone(d.all), func(t view.Task) bool { return !q.Keeps(t) })
	shown := d.shown
	d.grid.Set(len(shown), min(max(d.grid.Chosen(), 0), len(shown)-1), func(row int) []view.Cell {
		line := v.LineOf(shown[row])
		what := strings.TrimSuffix(shown[row].What+": "+line.Record, ": ")
		return append([]view.Cell{v.Deadline(shown[row].By)}, widget.Cells(what, line.AR, line.Owner)...)
	}, widget.If(len(d.all) == 0, "Nothing is due.", "Nothing is due under these filters."))
	if len(shown) == 0 {
		d.detail.Clear()
	}
	widget.SetMessage(d.count, widget.Number(len(shown))+" of the "+widget.Count(len(d.all), "thing")+" owed")
}

func (d *Due) saver() screen.Saver {
	q := d.query()
	return d.Verified(func(ctx context.Context, v *review.Verified, path string) (papers.Export, error) {
		return v.SaveDue(ctx, path, q)
	})
}

func (d *Due) saveCalendar() { d.SaveWith("Save these lines as a calendar", "due.ics", nil, d.saver()) }

func (d *Due) export() {
	d.SaveWith("Export what is due", d.DatedName("due"), screen.TableFormats, d.saver())
}
