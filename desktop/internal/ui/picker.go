package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// A picker chooses one of many records, by typing part of its name or from a list.
type picker struct {
	*look.Entry
	names []string
	ids   map[string]uuid.UUID
}

// newPicker offers the records that a form may refer to.
func (s *session) newPicker(kind *record.Kind, chosen uuid.UUID) *picker {
	return s.pickerOf(kind, chosen, func(r record.Record) bool {
		user, isUser := r.(*record.User)
		return r.Base().Status != record.Retired && r.Base().Status != record.OffBoarded && (!isUser || user.Role != record.Auditor)
	})
}

// filterPicker offers every record, and tells changed once the text names one, or is cleared.
func (s *session) filterPicker(placeholder string, kind *record.Kind, chosen uuid.UUID, changed func(uuid.UUID)) *picker {
	p := s.pickerOf(kind, chosen, func(record.Record) bool { return true })
	p.PlaceHolder = placeholder
	p.OnSubmitted = func(string) { p.OnLeft() }
	p.OnChanged = func(text string) {
		if id, exact := p.ids[text]; exact || text == "" {
			changed(id)
		}
	}
	return p
}

func (s *session) pickerOf(kind *record.Kind, chosen uuid.UUID, offered func(record.Record) bool) *picker {
	p := &picker{Entry: look.NewEntry("", "Type part of a name"), ids: map[string]uuid.UUID{}}
	for r := range s.view.Outlines(kind, uuid.Nil) {
		meta := r.Base()
		if meta.ID != chosen && !offered(r) {
			continue
		}
		name := look.Plain(s.view.FullTitle(r))
		if _, taken := p.ids[name]; taken {
			name += " (" + meta.ID.String()[28:] + ")"
		}
		if p.names, p.ids[name] = append(p.names, name), meta.ID; meta.ID == chosen {
			p.Text = name
		}
	}
	slices.Sort(p.names)
	p.Suggest(p.matches)
	p.OnLeft = func() {
		if matches := p.matches(); len(matches) == 1 && p.Text != "" {
			p.SetText(matches[0])
		}
	}
	return p
}

func (p *picker) matches() []string {
	if _, exact := p.ids[p.Text]; exact {
		return p.names
	}
	typed := cell.Fold(p.Text)
	return slices.DeleteFunc(slices.Clone(p.names), func(name string) bool { return !strings.Contains(cell.Fold(name), typed) })
}

func (p *picker) id() (uuid.UUID, error) {
	if id, exact := p.ids[p.Text]; exact || strings.TrimSpace(p.Text) == "" {
		return id, nil
	}
	matches := p.matches()
	if len(matches) != 1 {
		return uuid.Nil, fmt.Errorf("“%s” fits %s. Choose one from the list.", p.Text, count(len(matches), "name"))
	}
	return p.ids[matches[0]], nil
}
