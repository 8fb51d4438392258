package view

import (
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Name is a [record.Namer]. The kind may be "any".
func (v *View) Name(kindName string, id uuid.UUID) string {
	if id == uuid.Nil {
		return ""
	}
	kind := record.Lookup(kindName)
	if kind == record.Users || kind == record.Profiles || kindName == evidence.SubjectAccess {
		return v.profile(id).Name
	} else if kind == nil {
		kind = v.kindOf(id)
	}
	if kind != nil {
		if r := v.partial(kind, id); r != nil {
			return v.Title(r)
		}
	}
	return "Record " + id.String()[24:]
}

func (v *View) findARNames() map[uuid.UUID]string {
	names := make(map[uuid.UUID]string, v.Count(record.ARs, uuid.Nil))
	for ar := range v.eachPartial(record.ARs, uuid.Nil) {
		names[ar.Base().ID] = strings.Clone(v.Title(ar)) // The title is part of a longer string, which it would keep.
	}
	return names
}

// ARName is like [View.Name] for an AR, but reads the names of all ARs once and keeps them.
func (v *View) ARName(id uuid.UUID) string {
	if name, ok := v.arNames()[id]; ok {
		return name
	}
	return v.Name(record.ARs.Name, id)
}

// profile returns the outline of a user's.
func (v *View) profile(user uuid.UUID) *record.Profile {
	if profile, ok := v.partial(record.Profiles, user).(*record.Profile); ok {
		return profile
	}
	return &record.Profile{Name: record.ErasedUser}
}

// addName gives a person the name that their profile holds.
func (v *View) addName(r record.Record) {
	if p, ok := r.(*record.Person); ok && p.Name == "" && !p.Erased {
		if profile, named := v.partial(record.Profiles, p.ID).(*record.Profile); named {
			p.Name = profile.Name
		}
	}
}

// Title names a record for a reader.
func (v *View) Title(r record.Record) string {
	if user, ok := r.(*record.User); ok {
		return v.Name(record.Users.Name, user.ID)
	}
	if title := r.Title(); title != "" {
		return title
	}
	return "Untitled " + record.KindOf(r).Noun()
}

// FullTitle names a record with its AR, since every AR has an "Annual review 2026".
func (v *View) FullTitle(r record.Record) string {
	if record.KindOf(r) == record.ARs {
		return v.Title(r)
	}
	return strings.TrimSuffix(v.Title(r)+" · "+v.Name(record.ARs.Name, record.About(r)), " · ")
}
