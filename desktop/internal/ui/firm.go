package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
	"example.com/counterfoil/sync/replica"
)

// A firmScreen is the firm's own record, beside what its auditors have seen.
type firmScreen struct {
	*session
	detail *detail
}

func (f *firmScreen) draw() fyne.CanvasObject {
	firm := view.One[*record.Firm](f.view, f.view.State.Key.Tenant())
	if firm == nil {
		return look.Empty("The firm had recorded nothing by then.")
	}
	if f.detail == nil {
		f.detail = f.newDetail()
	}
	f.detail.show(firm)
	f.page.keys = commands{detail: f.detail}
	return look.Panes([]float32{1, 1}, f.detail.object, look.Titled("Auditors' access", look.Scroll(f.auditors(firm))))
}

func (f *firmScreen) auditors(firm *record.Firm) fyne.CanvasObject {
	column := look.Column(look.Notice(view.Neutral, "Auditors' access is off. An admin turns it on with Edit, and invites each auditor under Users, with an end date."))
	if firm.AuditorAccess {
		column = look.Column(look.Notice(view.Neutral, "Auditors' access is on. Each can read and sync until their end date, and can change nothing. A copy that they have synced stays theirs."))
	}
	v := f.view
	for _, user := range view.All[*record.User](v, uuid.Nil) {
		if user.Role != record.Auditor {
			continue
		}
		seen := replica.Filter{Actor: user.ID, NewestFirst: true,
			Actions: []string{record.ActionRead, record.ActionAuditRead, record.ActionSync, evidence.ActionExport, record.ActionEnrolReplica}}
		standing := fmt.Sprintf("%s · until %s", record.Label(user.Status), user.ExpiresOn.Long())
		column.Add(look.Inset(4, 0, look.Across([]float32{1, 1}, look.Link(v.Title(user), func() { f.openRecord(user) }), look.Muted(standing))))
		column.Add(look.Sized(0, 190, f.lines(seen, "This auditor has not read or synced anything.")))
	}
	return column
}

// changeWeights shows, as the weights are typed, which ARs would change band.
func (s *session) changeWeights(action *record.Action, firm *record.Firm) {
	e := newEdit(action, firm)
	e.form = s.newForm(action.Inputs(e.draft, &e.facts), nil)
	effect := container.NewStack()
	preview := func(string) {
		for _, field := range e.form.editors {
			_ = field.commit() // What cannot be read yet is marked when the form is sent.
		}
		look.Fill(effect, look.Scroll(s.bandChanges(e.draft.(*record.Firm).Weights)))
	}
	for _, field := range e.form.editors {
		if field.value.Type == record.Percent {
			field.input.(*look.Entry).OnChanged = preview
		}
	}
	preview("")
	body := look.Column(look.Inset(2, 4, look.Notice(view.Warn, "Every AR is scored again, and each one's risk chart is marked with your name and this date.")),
		look.Sized(0, 330, look.Panes([]float32{400, 1}, e.form.object, look.Titled("Who would change band", effect))))
	s.ask(action.Label, 960, body, "Change the weights", func(m *modal) { s.send(m, e, nil) }).irreversible()
}

func (s *session) bandChanges(weights record.Weights) fyne.CanvasObject {
	if sum := weights.Sum(); sum != record.Whole {
		return look.Toned(fmt.Sprintf("The weights sum to %s. They must sum to 100%%.", sum), view.Warn)
	}
	// The inputs are worked out afresh, as the server will.
	now, v := s.ws.Replica.Now(), s.latest
	all, err := risk.Load(v, uuid.Nil)
	if err != nil {
		return look.Toned(s.explain(err), view.Bad)
	}
	peers := risk.Compare(all, now)
	var rows [][]view.Cell
	for _, h := range all {
		score := record.Weigh(risk.Inputs(h, peers, weights, now))
		if before, after := v.Risk(h.AR), (&record.RiskScore{Score: score, Band: record.BandOf(score)}); before != nil && before.Band != after.Band {
			rows = append(rows, []view.Cell{{Text: h.AR.Title()}, view.RiskCell(before), view.RiskCell(after)})
		}
	}
	slices.SortStableFunc(rows, func(a, b []view.Cell) int { return int(b[2].Tone) - int(a[2].Tone) })
	return look.Column(look.Muted(fmt.Sprintf("%d of %s, as of %s.", len(rows), count(len(all), "supervised AR"), day.Of(now).Long())),
		look.Table([]look.Head{{Label: "AR", Weight: 1}, {Label: "Now", Weight: 112}, {Label: "Would be", Weight: 112}}, rows, nil))
}
