package record_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestAUsersDetailsMustFitTheRole(t *testing.T) {
	f := newFirm(t)
	for members, says := range map[string]string{
		`"ar-user"`:                      "belongs to one AR",
		`"principal-admin","arId":"$AR"`: "belongs to one AR",
		`"fca-auditor"`:                  "needs an end date",
		`"system"`:                       "must be one of",
		`"principal-admin","expiresOn":"2027-01-01"`:                        "has no end date",
		`"principal-admin","preset":"manager"`:                              "Only a compliance officer",
		`"principal-compliance-officer","grants":["ar.terminate"]`:          "cannot be granted",
		`"principal-compliance-officer","grants":["ar.invent"]`:             "cannot be granted",
		`"ar-user","arId":"$AR","grants":["ar.update"]`:                     "cannot be granted",
		`"fca-auditor","expiresOn":"2027-01-01","grants":["breach.create"]`: "cannot be granted",
	} {
		f.try(record.Users, f.admin, record.Invite, nil, `{"role":`+members+`}`).refused(refusal.Invalid, says)
	}
	u := create[*record.User](f, f.admin, record.Invite, `{"role":"ar-user","arId":"$AR","grants":["conduct-event.create"]}`)
	f.do(f.admin, record.Update, u, fmt.Sprintf(`{"lineManagerId":%q}`, u.ID)).refused(refusal.Invalid, "own line manager")
}

func TestNoGrantReachesWhatMustNotBeDelegated(t *testing.T) {
	for _, a := range allActions() {
		k := a.Kind()
		reserved := a.Terminal || a.Verb == record.Import || k == record.Users || k == record.Profiles || k == record.Firms || k == record.RiskScores
		for _, role := range append(record.Roles{record.ARUser}, record.FirmWide...) {
			with, without := record.Actor{Role: role, Grants: []string{a.Name()}}, record.Actor{Role: role}
			if (reserved || role == record.Auditor) && with.May(a) != without.May(a) {
				t.Errorf("a grant gives %s %s", role, a)
			}
		}
	}
}

func TestPresetsNarrowAnOfficerAndGrantsWidenOne(t *testing.T) {
	f := newFirm(t)
	breach, manager, reader := f.breach(), f.officer, f.officer
	manager.Preset, reader.Preset, reader.Grants = record.Manager, record.ReadOnly, []string{"ar.suspend"}
	f.do(manager, "remediate", breach, ``).allowed()
	f.do(manager, record.Update, f.ar, `{"notes":"a"}`).refused(refusal.Forbidden, "ar.update")
	f.do(reader, "remediate", breach, ``).refused(refusal.Forbidden, "breach.remediate")
	f.do(reader, "suspend", f.ar, `{"reason":"No cover"}`).allowed()
	equal(t, "actions offered", fmt.Sprint(record.ARs.Offered(reader, f.ar, f.now)), fmt.Sprint([]*record.Action{record.ARs.Action("suspend")}))

	own := &record.Profile{Meta: record.Meta{ID: reader.ID}, Name: "Example Officer", Email: "officer@example.com"}
	f.do(reader, record.Update, own, `{"jobTitle":"Analyst"}`).allowed()
	f.do(f.arUser, record.Update, own, `{"jobTitle":"Analyst"}`).refused(refusal.Forbidden, "profile.update")
}

func TestTheLastActiveAdminStays(t *testing.T) {
	f := newFirm(t)
	admin, _ := record.Get[*record.User](f, f.admin.ID)
	exits := map[string]string{"suspend": ``, record.OffBoard: ``, record.Update: `{"role":"principal-compliance-officer"}`}
	second := f.user(record.Admin)
	second.Status = record.Invited
	for verb, patch := range exits {
		f.do(f.admin, verb, admin, patch).refused(refusal.IllegalTransition, "last admin")
	}
	second.Status = record.Active
	for verb, patch := range exits {
		f.do(f.admin, verb, admin, patch).allowed()
	}
}

func TestAnOfficerBecomesAnAdminOnlyByAcceptingAnInvitation(t *testing.T) {
	f := newFirm(t)
	u := change(f, f.admin, record.Update, f.user(record.Officer), `{"preset":"read-only","grants":["ar.create"],"expiresOn":"2027-01-01"}`)
	f.do(f.admin, record.Update, u, `{"role":"principal-admin"}`).refused(refusal.IllegalTransition, "takes an invitation")
	u = change(f, f.admin, record.Promote, u, ``)
	equal(t, "role while invited", u.Role, record.Officer)
	f.do(f.admin, record.AcceptInvitation, u, ``).refused(refusal.Forbidden, "accept-invitation")

	revoked := change(f, f.admin, record.RevokeInvitation, u, ``)
	equal(t, "role once revoked", change(f, u.Actor(""), record.AcceptInvitation, revoked, ``).Role, record.Officer)

	u = change(f, u.Actor(""), record.AcceptInvitation, u, ``)
	if u.Role != record.Admin || u.Preset != "" || u.Grants != nil || u.ExpiresOn != "" || f.facts.OldRole != record.Officer || f.facts.NewRole != record.Admin {
		t.Errorf("got %+v, with %+v", u, f.facts)
	}
}

func TestAnAuditorNeedsTheFirmsLeaveAndADateToCome(t *testing.T) {
	f := newFirm(t)
	u := f.user(record.Auditor)
	u.ExpiresOn = "2026-05-15"
	last := u.ExpiresOn.End()
	equal(t, "by default", u.Barred(f.self, last), "The firm has not turned auditors' access on.")
	f.self.AuditorAccess = true
	equal(t, "on the last day", u.Barred(f.self, last), "")
	equal(t, "after it", u.Barred(f.self, last.Add(time.Microsecond)), "This account's access ended after 15 May 2026.")
	u.Status = record.Suspended
	equal(t, "suspended", u.Barred(f.self, last), "This account is suspended.")
}

func TestOnlyAnOffBoardedUserIsErased(t *testing.T) {
	f := newFirm(t)
	u := f.user(record.Officer)
	p := &record.Profile{Meta: record.Meta{ID: u.ID}, Name: "Example Leaver", Email: "leaver@example.com", Phone: "Leaver's phone", JobTitle: "Leaver"}
	f.do(f.admin, record.Erase, p, ``).refused(refusal.IllegalTransition, "Off-board this user first")
	change(f, f.admin, record.OffBoard, u, ``)
	p = change(f, f.admin, record.Erase, p, ``)
	if text := string(record.Encode(p)); strings.Contains(text, "eaver") || p.Name != record.ErasedUser {
		t.Errorf("the erased profile is %s", text)
	}
	f.do(f.admin, record.Update, p, `{"name":"Back"}`).refused(refusal.IllegalTransition, "has been erased")
}
