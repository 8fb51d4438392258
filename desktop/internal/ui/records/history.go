package records

import (
	"context"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// history is the History tab: each version of the record, newest first, with what it changed.
func (s *shownRecord) history() widget.Object {
	v, kind, id := s.View, record.KindOf(s.record), s.record.Base().ID
	read := func(context.Context) ([]view.Version, error) { return v.History(kind, id) }
	return screen.Later(s.Env, read, func(versions []view.Version) widget.Object {
		var rows []widget.Object
		slices.Reverse(versions)
		for _, version := range versions[:min(len(versions), screen.MaxShown)] {
			by := strings.TrimSuffix("by "+version.WhoAs()+", "+version.Authority(), ", ")
			rows = append(rows, s.EntryRow(version.Line, version.Class.Label, by))
			if version.Absence != "" {
				rows = append(rows, widget.Muted(version.Absence))
			}
			rows = append(rows, s.Fields(version.Facts.Values(), "file.name", "file.sha256", "file.size")...)
			for _, change := range version.Changes {
				rows = append(rows, widget.Fact(change.Label, change.String()))
			}
		}
		if len(versions) > screen.MaxShown {
			rows = append(rows, s.EarlierEntries(replica.Filter{SubjectType: kind.Name, Subject: id}))
		}
		return widget.Scroll(widget.Column(rows...))
	})
}
