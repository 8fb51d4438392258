package view

import (
	"cmp"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// actor names who made an entry, as they were then called, and gives their latest name if that differs.
func (v *View) actor(e *evidence.Event, facts record.Facts) (then, since string) {
	switch record.Role(e.ActorRole) {
	case record.Operator:
		return strings.TrimSpace(record.Label(e.ActorRole) + " " + facts.Operator), ""
	case record.APIClient:
		return strings.TrimSpace("API credential " + facts.Credential), ""
	}
	since = cmp.Or(v.Name(record.Users.Name, e.ActorUserID), record.Label(e.ActorRole))
	var profile record.Profile
	if seq := v.catalogue.Below(e.Seq).Seq(record.Profiles, e.ActorUserID); seq != evidence.NoSeq {
		v.catalogue.Outline(seq, &profile)
	}
	if profile.Name == "" || profile.Name == since {
		return since, ""
	}
	return profile.Name, since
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
