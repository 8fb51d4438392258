// Package firm is the screens about the principal firm itself: its settings, its books and the user's account.
package firm

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A Screen is the firm's own record, beside what its auditors have seen.
type Screen struct {
	screen.Env
	detail *records.Detail
}

// NewScreen returns the Firm screen.
func NewScreen(env screen.Env) *Screen { return &Screen{env, records.NewDetail(env)} }

// Draw implements [screen.Screen].
func (s *Screen) Draw(keys *screen.Keys) widget.Object {
	v := s.View
	if v.Count(record.Firms, uuid.Nil) == 0 {
		*keys = screen.Keys{}
		return widget.Empty("The firm had recorded nothing by then.")
	}
	s.detail.Open(record.Firms, v.State.Key.Tenant())
	keys.Record = s.detail.Run
	signIn := widget.NewButton("Sign-in policy…", s.editSignIn)
	signIn.Hidden = v.State.Settings.Account.Role != record.Admin
	exports := widget.Buttons(widget.NewButton("Packs that the server has sent…", s.showExports), signIn)
	exports.Hidden = !s.Connection.HasServer
	read := func(context.Context) ([]*record.User, error) { return record.List[*record.User](v, uuid.Nil) }
	access := widget.WithFooter(screen.Later(s.Env, read, s.auditors), exports)
	return widget.Panes(widget.Even(2), s.detail.Object(), widget.Titled("Auditors' access", access))
}

func (s *Screen) auditors(users []*record.User) widget.Object {
	column := widget.Column(widget.Notice(view.Neutral, widget.If(s.View.Firm().AuditorAccess,
		"Auditors' access is on. Each can read and sync until their end date, and can change nothing. "+
			"A copy that they have synced stays theirs.",
		"Auditors' access is off. An admin turns it on with Edit, and invites each auditor under Users, "+
			"with an end date.")))
	reads := []string{record.ActionRead, record.ActionAuditRead, record.ActionSync, evidence.ActionExport,
		record.ActionEnrolReplica}
	auditors := slices.DeleteFunc(users, func(user *record.User) bool { return user.Role != record.Auditor })
	for _, user := range auditors {
		status := widget.Muted(record.Label(user.Status) + " · until " + user.ExpiresOn.Long())
		seen := s.Entries(replica.Filter{Actor: user.ID, Actions: reads}, "This auditor has not read or synced anything.")
		column.Add(widget.Inset(4, 0, widget.SideBySide(s.RecordLink(s.View.Title(user), view.RefTo(user)), status)))
		if len(auditors) == 1 {
			return widget.Page(column, seen)
		}
		column.Add(widget.Sized(0, 190, seen))
	}
	return widget.Scroll(column)
}
