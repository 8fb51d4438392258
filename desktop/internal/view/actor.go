package view

import (
	"cmp"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// actor names who made an entry, as they were then called, and gives their latest name if that differs.
func (v *View) actor(e *evidence.Event, facts record.Facts) (then, since string) {
	switch record.Role(e.ActorRole) {
	case record.Operator:
		return strings.TrimSpace(record.Label(e.ActorRole) + " " + facts.Operator), ""
	case record.IntakeRole:
		if v.IsIntake() {
			return "the reviewer", ""
		}
	case record.APIClient:
		return strings.TrimSpace("API credential " + facts.Credential), ""
	}
	then, since = v.namesAt(e.ActorUserID, e.Seq)
	return cmp.Or(then, record.Label(e.ActorRole)), since
}

func (v *View) namesAt(user uuid.UUID, seq int64) (then, since string) {
	since = v.Name(record.Users.Name, user)
	var profile record.Profile
	if held := v.catalogue().Below(seq).Seq(record.Profiles, user); held != evidence.NoSeq {
		v.catalogue().Outline(held, &profile)
	}
	if profile.Name == "" || profile.Name == since {
		return since, ""
	}
	return profile.Name, since
}

// NameAt is [Line.Who] for a user at an entry.
func (v *View) NameAt(user uuid.UUID, seq int64) string {
	var line Line
	line.Actor, line.LaterName = v.namesAt(user, seq)
	return line.Who()
}

// Who names the actor as they were then called, with any later name beside that.
func (l Line) Who() string {
	if l.LaterName == "" {
		return l.Actor
	}
	return l.Actor + " (since renamed " + l.LaterName + ")"
}

// WhoAs is [Line.Who], with the role that a user then held.
func (l Line) WhoAs() string {
	if role := record.Role(l.Parsed.ActorRole); role == record.ARUser || record.FirmWide.Has(role) {
		return l.Who() + ", as " + record.Label(role)
	}
	return l.Who()
}
