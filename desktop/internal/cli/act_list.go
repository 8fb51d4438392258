package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// candidates returns the records to act on. One that is named must be ready, and one that a filter gives need not be.
func (a *actCommand) candidates(c *console, w *review.Review, v *view.View, kind *record.Kind) ([]review.Candidate, error) {
	var verbs []string
	for _, action := range review.ActionsOnSeveral(kind, v.Actor()) {
		verbs = append(verbs, action.Verb)
	}
	if !slices.Contains(verbs, a.Verb) {
		return nil, advise(misusef("%.60q is not something that you can do to a list of %s", a.Verb, kind.Nouns()),
			"Your role allows: %s.", cmp.Or(strings.Join(verbs, ", "), "nothing"))
	}
	list, err := a.list(w, v, kind)
	if err != nil {
		return nil, err
	}
	found, more, err := w.Candidates(v, list, a.Verb)
	if err != nil {
		return nil, err
	}
	if more {
		c.note("These are the first %d. Run this again for the rest.", api.MaxList)
	}
	var ready []review.Candidate
	for _, each := range found {
		switch {
		case !each.Unready:
			ready = append(ready, each)
		case a.IDs != nil:
			return nil, misusef("%s: %s", v.FullTitle(each.Record), each.Note)
		default:
			c.note("Left out: %s. %s", v.FullTitle(each.Record), each.Note)
		}
	}
	if ready == nil {
		return nil, notFound("no %s in that list is ready for %s", kind.Noun(), a.Verb)
	}
	return ready, nil
}

func (a *actCommand) list(w *review.Review, v *view.View, kind *record.Kind) (none view.List, err error) {
	// An engagement's period is a reviewer's, and must not hide the firm's own work.
	a.AllDates = true
	list, err := listFlags{filterFlags: a.filterFlags}.records(v, a.Kind)
	if err != nil || a.IDs == nil {
		return list, err
	}
	var seqs []int64
	for _, name := range a.IDs {
		r, err := findRecord(v, name, kind)
		if err != nil {
			return none, err
		}
		if _, err := kind.Choose(v.Actor(), a.Verb, r, w.Replica.Now()); err != nil {
			return none, misusef("%s: %v", v.FullTitle(r), err)
		}
		if list.Index(r.Base().ID) < 0 {
			return none, misusef("the filters leave out %s", v.FullTitle(r))
		}
		if !slices.Contains(seqs, v.Seq(r)) {
			seqs = append(seqs, v.Seq(r))
		}
	}
	return v.ListOf(kind, seqs...), nil
}

// markOf names exactly these actions, records, versions and values.
func markOf(steps []review.Step) string {
	var text []byte
	for _, step := range steps {
		text = fmt.Appendln(text, step.Action.Name(), step.Base.Base().ID, step.Base.Base().UpdatedAt, string(step.Patch))
	}
	return evidence.Sum(text).String()[:16]
}

// agree shows the list, and reports whether the user wants the action taken on it.
func (a *actCommand) agree(c *console, v *view.View, candidates []review.Candidate, mark string) (bool, error) {
	if a.Confirm == mark {
		return true, nil
	}
	if a.Confirm != "" {
		return false, advise(errors.New("the list, one of its records or what is set has changed since that mark was shown"),
			"Leave out --confirm to see it as it is now.")
	}
	var rows [][]string
	for _, each := range candidates {
		base := each.Record.Base()
		rows = append(rows, []string{shortID(base.ID), v.FullTitle(each.Record), v.Gist(each.Record), each.Note})
		c.emit(struct {
			ID      uuid.UUID   `json:"id"`
			Version record.Time `json:"version"`
			Title   string      `json:"title"`
			Warning string      `json:"warning,omitzero"`
			Mark    string      `json:"mark"`
		}{base.ID, base.UpdatedAt, v.FullTitle(each.Record), each.Note, mark})
	}
	if err := c.table(textTable("Id, Record, Details, Warning", "", rows)); err != nil {
		return false, err
	}
	action := candidates[0].Action
	if !canAsk() || c.json {
		c.note("Nothing is changed. To go on with exactly this list, add --confirm %s", mark)
		return false, nil
	}
	return c.confirm(fmt.Sprintf("%s: all %d?%s", action.Label, len(candidates),
		either(action.Terminal, " It cannot be undone.", "")))
}
