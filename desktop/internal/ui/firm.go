package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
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
	var exports fyne.CanvasObject
	if f.ws.HasServer() {
		exports = buttons(look.NewButton("Packs that the server has sent…", f.showExports))
	}
	access := container.NewBorder(nil, exports, nil, nil, look.Scroll(f.auditors(firm)))
	return look.Panes([]float32{1, 1}, f.detail.object, look.Titled("Auditors' access", access))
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
