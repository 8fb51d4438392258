package ui

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// A picker chooses one of many records, by typing part of its name or from a list.
type picker struct {
	*look.Entry
	// choices are worked out when they are first needed, since there may be thousands.
	choices func() choices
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
	applied := p.Text
	p.OnChanged = func(text string) {
		if id, exact := p.choices().ids[text]; text != applied && (exact || text == "") {
			applied = text
			changed(id)
		}
	}
	// Text that names nobody filters nothing, so it must not stay as if it did.
	p.OnLeft = func() {
		p.complete()
		if p.Text != applied {
			s.announce(fmt.Sprintf("“%s” fits %s, so the filter is as it was.", p.Text, count(len(p.matches()), "name")))
			p.Replace(applied)
		}
	}
	p.OnSubmitted = func(text string) {
		if text != applied && len(p.matches()) > 1 {
			p.OnKey(fyne.KeyDown)
		} else {
			p.OnLeft()
		}
	}
	return p
}

func (s *session) pickerOf(kind *record.Kind, chosen uuid.UUID, offered func(record.Record) bool) *picker {
	v, p := s.view, &picker{Entry: look.NewEntry("", "Type part of a name")}
	if r := v.Outline(kind, chosen); r != nil {
		p.Text = look.Plain(v.FullTitle(r))
	}
	first := p.Text
	p.choices = sync.OnceValue(func() choices {
		// The chosen record keeps its plain name, whoever else has it.
		c := choices{ids: map[string]uuid.UUID{}}
		if first != "" {
			c.ids[first] = chosen
		}
		for r := range v.Outlines(kind, uuid.Nil) {
			if id := r.Base().ID; id != chosen && offered(r) {
				c.add(look.Plain(v.FullTitle(r)), id)
			}
		}
		c.names = slices.Sorted(maps.Keys(c.ids))
		return c
	})
	p.Suggest(p.matches)
	p.OnLeft = p.complete
	return p
}

// complete finishes the text, if only one name fits it.
func (p *picker) complete() {
	if p.Text == "" {
		return
	}
	if matches := p.matches(); len(matches) == 1 {
		p.Replace(matches[0])
	}
}

// choices are a picker's names, in order, and what each stands for.
type choices struct {
	names []string
	ids   map[string]uuid.UUID
}

func (c choices) add(name string, id uuid.UUID) {
	if _, taken := c.ids[name]; taken {
		name += " (" + id.String()[28:] + ")"
	}
	c.ids[name] = id
}

func (p *picker) matches() []string {
	if _, exact := p.choices().ids[p.Text]; exact {
		return p.choices().names
	}
	typed := cell.Fold(p.Text)
	return slices.DeleteFunc(slices.Clone(p.choices().names), func(name string) bool { return !strings.Contains(cell.Fold(name), typed) })
}

func (p *picker) id() (uuid.UUID, error) {
	if id, exact := p.choices().ids[p.Text]; exact || strings.TrimSpace(p.Text) == "" {
		return id, nil
	}
	matches := p.matches()
	if len(matches) != 1 {
		return uuid.Nil, fmt.Errorf("“%s” fits %s. Choose one from the list.", p.Text, count(len(matches), "name"))
	}
	return p.choices().ids[matches[0]], nil
}
