package ui

import (
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/record"
)

// sidebar returns the labels of the sidebar's rows that are in sight.
func (u *user) sidebar() (labels []string) {
	for _, object := range visibleIn(u.session.sidebar.object) {
		if row, ok := object.(*widget.Hotspot); ok {
			labels = append(labels, row.Label)
		}
	}
	return labels
}

func TestTheSidebarOpensOnWhatTheRoleNeeds(t *testing.T) {
	server, firm := startServer(t)
	for _, role := range []struct {
		account        servertest.Account
		listed, folded string
	}{{firm.Auditor, "Checks", "Users"}, {firm.Officer, "Breaches", "Checks"}, {firm.Admin, "ARs", "Checks"}} {
		u := connect(t, newApp(t), server, firm, role.account)
		rows := u.sidebar()
		if !slices.Contains(rows, "Overview") || !slices.Contains(rows, role.listed) || slices.Contains(rows, role.folded) {
			t.Errorf("%s sees %q", role.account.Email, rows)
		}
		u.menu(role.folded)
		if !slices.Contains(u.sidebar(), role.folded) {
			t.Errorf("going to %s did not unfold its group", role.folded)
		}
	}
}

func TestTheSidebarListsEachKindInItsGroupAndFitsTheWindow(t *testing.T) {
	server, firm := startServer(t)
	u := connect(t, newApp(t), server, firm, firm.Officer)
	u.press("NETWORK")
	for _, group := range groups {
		if group == record.IntakeGroup {
			u.seesNo("INTAKE")
			continue
		}
		u.press(strings.ToUpper(string(group)))
		for _, kind := range record.Kinds() {
			listed := slices.Contains(u.sidebar(), kind.Plural)
			if kind.Group == group && !listed || kind.Group == record.NoGroup && kind != record.Firms && listed {
				t.Errorf("with %s unfolded, %s is listed: %t", group, kind.Plural, listed)
			}
		}
		// The window's content is that tall on a screen of 768 pixels, less its own two bars.
		if height := u.session.sidebar.object.MinSize().Height; height > 590 {
			t.Errorf("with %s unfolded, the sidebar is %v pixels high", group, height)
		}
	}
}
