package forms

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

// A picker chooses one of many records, by typing part of its name or from a list.
type picker struct {
	*widget.Entry
	// ids has each name that is offered. It is made when first needed, since there may be thousands.
	ids func() map[string]uuid.UUID
}

func newPicker(v *view.View, kind *record.Kind, chosen uuid.UUID, offered func(view.Outline) bool) *picker {
	p, ids := &picker{Entry: widget.NewEntry("", "Type part of a name")}, map[string]uuid.UUID{}
	// The chosen record comes first, so that it keeps its plain name whoever else has it.
	if r, found := v.Outline(kind, chosen); found {
		p.Text = widget.Plain(r.FullTitle())
		ids[p.Text] = chosen
	}
	p.ids = sync.OnceValue(func() map[string]uuid.UUID {
		for r := range v.Outlines(kind, uuid.Nil) {
			if id := r.ID; id != chosen && offered(r) {
				name := widget.Plain(r.FullTitle())
				if _, taken := ids[name]; taken {
					name += " (" + id.String()[28:] + ")"
				}
				ids[name] = id
			}
		}
		return ids
	})
	p.Suggest(p.matches)
	p.OnLeft = p.complete
	return p
}

// FilterPicker returns a box that offers every record of a kind. It calls changed
// when its text names one, or with the zero id when it is cleared.
func FilterPicker(env screen.Env, kind *record.Kind, chosen uuid.UUID, changed func(uuid.UUID)) *widget.Entry {
	p := newPicker(env.View, kind, chosen, func(view.Outline) bool { return true })
	p.PlaceHolder = widget.If(kind == record.Users, "Anyone", "Any "+kind.Noun())
	applied := p.Text
	p.OnChanged = func(text string) {
		if id, exact := p.ids()[text]; text != applied && (exact || text == "") {
			applied = text
			changed(id)
		}
	}
	// Text that names no record filters nothing, so it must not stay as if it did.
	p.OnLeft = func() {
		p.complete()
		if p.Text != applied {
			env.Announce(p.ambiguity() + ", so the filter is as it was.")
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
	return p.Entry
}

// complete finishes the text, if only one name fits it.
func (p *picker) complete() {
	if p.Text != "" && len(p.matches()) == 1 {
		p.Replace(p.matches()[0])
	}
}

// matches returns the names that contain the text or, if it is a whole name, all of them.
func (p *picker) matches() (names []string) {
	_, exact := p.ids()[p.Text]
	typed := words.Fold(p.Text)
	for name := range p.ids() {
		if exact || strings.Contains(words.Fold(name), typed) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (p *picker) ambiguity() string {
	return "“" + p.Text + "” fits " + widget.Count(len(p.matches()), "name")
}

func (p *picker) id() (uuid.UUID, error) {
	if id, exact := p.ids()[p.Text]; exact || strings.TrimSpace(p.Text) == "" {
		return id, nil
	}
	if matches := p.matches(); len(matches) == 1 {
		return p.ids()[matches[0]], nil
	}
	return uuid.Nil, errors.New(p.ambiguity() + ". Choose one from the list.")
}
