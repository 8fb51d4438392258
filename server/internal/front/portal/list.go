package portal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

const pageSize = 50

// listable reports whether a kind has a list of its own. An addendum is read on the page of the record that it adds to.
func (v *visit) listable(kind *record.Kind) bool {
	return kind.OfAR && kind.Listers.Has(v.caller.Role) && kind != record.Addenda
}

// menu has the kinds that the caller may list, between the portal's own pages.
func (v *visit) menu() []link {
	menu := []link{{Label: "Overview", Href: home}}
	for _, kind := range record.Kinds() {
		if v.listable(kind) {
			menu = append(menu, link{Label: kind.Plural, Href: kindPath(kind)})
		}
	}
	menu = append(menu, link{Label: "Audit trail", Href: trailPath}, link{Label: "Evidence pack", Href: packPath},
		link{Label: "Your account", Href: accountPath})
	for i, item := range menu {
		menu[i].Marked = v.r.URL.Path == item.Href || item.Href != home && strings.HasPrefix(v.r.URL.Path, item.Href+"/")
	}
	return menu
}

// kind returns the path's kind: one that the caller may read, or their own profile's.
func (v *visit) kind() (*record.Kind, error) {
	kind := record.Lookup(chi.URLParam(v.r, "kind"))
	if kind == nil || !kind.Readers.Has(v.caller.Role) && kind != record.Profiles {
		return nil, errNoPage
	}
	return kind, nil
}

// all returns the AR's records of a kind, oldest first.
func (v *visit) all(kind *record.Kind) ([]record.Record, error) {
	records, _, err := v.List(v.ctx, v.caller, kind, store.Filter{}, uuid.Nil, math.MaxInt32)
	slices.SortStableFunc(records, func(a, b record.Record) int {
		return a.Base().CreatedAt.Time().Compare(b.Base().CreatedAt.Time())
	})
	return records, err
}

// allOf is [visit.all] for a record type.
func allOf[R record.Record](v *visit) (typed []R, err error) {
	var none R
	records, err := v.all(record.KindOf(none))
	for _, r := range records {
		typed = append(typed, r.(R))
	}
	return typed, err
}

func list(v *visit) (*page, error) {
	kind, err := v.kind()
	if err != nil || !v.listable(kind) {
		return nil, errNoPage
	}
	records, err := v.all(kind)
	if err := cmp.Or(err, v.loadPeople()); err != nil {
		return nil, err
	}
	p := &page{Title: kind.Plural, Actions: v.actions(kind, nil)}
	if len(records) == 0 {
		p.Sections = []section{{Text: "There are none yet. Those that your principal records will appear here."}}
		if p.Actions != nil {
			p.Sections[0].Text = fmt.Sprintf("There are none yet. Choose “%s” to add the first.", p.Actions[0].Label)
		}
		return p, nil
	}
	slices.Reverse(records)
	records, p.Links = v.turnTo(records)
	p.Sections = []section{{Table: v.listTable(kind, records)}}
	return p, nil
}

// turnTo returns the page of records that the query asks for, and links to its neighbours.
func (v *visit) turnTo(records []record.Record) (shown []record.Record, links []link) {
	pages := slices.Collect(slices.Chunk(records, pageSize))
	n, _ := strconv.Atoi(v.r.URL.Query().Get("page"))
	n = min(max(n, 1), len(pages))
	if n > 1 {
		links = append(links, link{Label: "Newer", Href: fmt.Sprint("?page=", n-1)})
	}
	if n < len(pages) {
		links = append(links, link{Label: "Older", Href: fmt.Sprint("?page=", n+1)})
	}
	return pages[n-1], links
}

// listTable leads with each record's title, in place of the columns that the title spells out.
func (v *visit) listTable(kind *record.Kind, records []record.Record) *table {
	var columns []*record.Field
	for _, name := range kind.Columns {
		f := kind.Field(name)
		adds := func(r record.Record) bool { return !strings.Contains(r.Title(), f.Of(r).Show(v.name)) }
		if name != "arId" && (columns != nil || slices.ContainsFunc(records, adds)) {
			columns = append(columns, f)
		}
	}
	if kind == record.ActionItems {
		columns = append(columns, kind.Field("dueOn"))
	}
	rows := make([][]record.Value, len(records))
	for i, r := range records {
		for _, f := range columns {
			rows[i] = append(rows[i], f.Of(r))
		}
	}
	t := v.tabulate(columns, rows)
	t.Columns = slices.Insert(t.Columns, 0, column{Label: kind.Label})
	for i, row := range t.Rows {
		for c := range row {
			row[c].Text = excerpt(row[c].Text)
			if t.Columns[c+1].Label == "Status" {
				row[c] = status(records[i])
			}
		}
		title := value{Text: records[i].Title(), Href: recordPath(records[i]), Note: correctionNote(records[i])}
		t.Rows[i] = slices.Insert(row, 0, title)
	}
	return t
}
