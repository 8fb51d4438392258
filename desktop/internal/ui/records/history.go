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
	return screen.LoadSoon(s.Env, screen.NewPane(), read, func(versions []view.Version) widget.Object {
		var rows []widget.Object
		slices.Reverse(versions)
		for _, version := range versions[:min(len(versions), screen.MaxShown)] {
			rows = append(rows, s.heading(version)...)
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

// heading says what an entry did, and who did it. A later name, the step-up and the lack
// of a signature share a line that wraps, so that none is cut off.
func (s *shownRecord) heading(version view.Version) []widget.Object {
	line, signature := version.Line, version.Signature
	var more []string
	if line.LaterName != "" {
		more = append(more, "since renamed "+line.LaterName)
	}
	if authority := line.Authority(); authority != "" {
		more = append(more, authority)
	}
	if signature.Seq == 0 && signature.Text != "" {
		more = append(more, signature.Text)
	}
	line.LaterName = ""
	rows := []widget.Object{s.EntryRow(line, line.Class.Label, "by "+line.WhoAs())}
	if more != nil {
		rows = append(rows, widget.Hint(strings.Join(more, " · ")))
	}
	if signature.Seq != 0 {
		rows = append(rows, widget.Toned(signature.Text, signature.Tone))
	}
	return rows
}
