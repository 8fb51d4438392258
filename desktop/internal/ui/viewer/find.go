package viewer

import (
	"context"
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/reading"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/words"
)

// search finds the pages that have what is in the Find box, and turns to the nearest.
func (v *viewer) search() {
	if v.opened == nil {
		return
	}
	v.stopFinding()
	query, hadFound := words.Parse(v.find.Text), v.found.Pages != nil
	v.found = reading.Found{}
	v.status.SetText(widget.If(len(query) == 0, "", "Finding…"))
	if len(query) == 0 {
		if hadFound {
			v.draw()
		}
		return
	}
	find := func(ctx context.Context) (reading.Found, error) { return v.opened.Find(ctx, query) }
	v.stopFinding = background(v, find, func(found reading.Found, err error) {
		v.found = found
		switch {
		case err != nil:
			v.status.SetText(v.Explain(err))
		case found.Pages == nil:
			v.status.SetText("Not found." + v.blankPages())
			v.draw()
		default:
			v.toFound(0)
		}
	})
}

// toFound turns to the next page that was found, or the previous for -1. For 0, this page will do.
func (v *viewer) toFound(direction int) {
	pages := v.found.Pages
	if pages == nil {
		return
	}
	i, here := slices.BinarySearch(pages, v.page)
	if here || direction < 0 {
		i += direction
	}
	v.turnTo(pages[(i+len(pages))%len(pages)])
}

func (v *viewer) describeFound() {
	pages := v.found.Pages
	if i := slices.Index(pages, v.page); i >= 0 {
		v.status.SetText(fmt.Sprintf("%d of %s found.%s", i+1, widget.Count(len(pages), "page"), v.blankPages()))
	} else if pages != nil {
		v.status.SetText(widget.Count(len(pages), "page") + " found." + v.blankPages())
	}
}

func (v *viewer) blankPages() string {
	if v.found.Blank == 0 {
		return ""
	}
	return " There is no text to search on " + widget.Count(v.found.Blank, "page") + "."
}
