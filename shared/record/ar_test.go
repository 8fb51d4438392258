package record_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestAnOfficerEditsOnlyContactAddressAndNotes(t *testing.T) {
	f := newFirm(t)
	ar := change(f, f.officer, record.Update, f.ar, `{"address":"1 Example Road","contactEmail":"ar@example.com","notes":"Visited"}`)
	equal(t, "notes", ar.Notes, "Visited")
	for _, patch := range []string{`{"legalName":"Other"}`, `{"frn":"990002"}`, `{"type":"IAR"}`, `{"notes":"a","appointedOn":null}`} {
		f.do(f.officer, record.Update, ar, patch).refused(refusal.Forbidden, "may not change")
	}
}

func TestATerminationDoesNotInheritAnEarlierReason(t *testing.T) {
	f := newFirm(t)
	suspended := change(f, f.admin, "suspend", f.ar, `{"reason":"Fees unpaid"}`)
	equal(t, "with none given", change(f, f.admin, "terminate", suspended, ``).Reason, "")
	again := string(record.ARs.Action("terminate").Patch(suspended, suspended, record.Facts{}))
	equal(t, "with it given again", change(f, f.admin, "terminate", suspended, again).Reason, "Fees unpaid")
}

func TestATerminatedARTakesOnlyItsNoticeDateAndOnlyOnce(t *testing.T) {
	f := newFirm(t)
	f.do(f.admin, "terminate", f.ar, `{"terminatedOn":"2024-01-07"}`).refused(refusal.Invalid, "before the appointment")
	ar := change(f, f.admin, "terminate", f.ar, `{"reason":"Left the network"}`)
	equal(t, "terminated on", ar.TerminatedOn, "2026-05-15")
	f.do(f.admin, record.Update, ar, `{"notes":"Later"}`).refused(refusal.IllegalTransition, "“Notes” is frozen")
	f.do(f.officer, record.Update, ar, `{"notes":"Later"}`).refused(refusal.IllegalTransition, "is terminated")
	ar = change(f, f.admin, record.Update, ar, `{"terminationNotifiedOn":"2026-05-15"}`)
	f.do(f.admin, record.Update, ar, `{"terminationNotifiedOn":"2026-05-14"}`).refused(refusal.IllegalTransition, "nothing more can change")
}

func TestAnAppointmentThatNeverHappenedIsDropped(t *testing.T) {
	f := newFirm(t)
	planned := create[*record.AR](f, f.admin, record.Create, `{"legalName":"Example","type":"IAR","appointedOn":"2026-07-01"}`)
	equal(t, "appointed on", change(f, f.admin, "terminate", planned, ``).AppointedOn, "")
}

func TestEachChangeOfStandingNeedsItsOwnReason(t *testing.T) {
	f := newFirm(t)
	ar := change(f, f.admin, "suspend", f.ar, `{"reason":"No cover"}`)
	for _, patch := range []string{``, `{}`, `{"reason":" "}`} {
		f.do(f.admin, "reinstate", ar, patch).refused(refusal.Invalid, "Reason is required")
	}
}

func TestAMissedDeadlineIsAWarningUntilItIsCorrected(t *testing.T) {
	f := newFirm(t)
	const (
		appointment = `{"fcaNotifiedOn":%q,"appointedOn":%q}`
		termination = `{"terminationDecidedOn":%q,"terminationNotifiedOn":%q}`
		response    = `{"finalResponseOn":%q,"delayLetterOn":%q}`
		pause       = `{"finalResponseOn":%q,"pausedReason":%q}`
	)
	latest := map[string]record.Record{appointment: f.ar, termination: f.ar, response: f.complaint(), pause: f.complaint()}
	for _, c := range []struct{ patch, first, second, cites string }{
		{appointment, "2026-01-01", "2026-01-30", "SUP 12.7.1R"},
		{appointment, "2026-01-01", "2026-01-31", ""},
		{appointment, "2022-12-01", "2022-12-08", "SUP 12.7.1R"},
		{appointment, "2022-12-01", "2022-12-07", ""},
		{appointment, "", "2026-01-30", ""},
		{termination, "2023-04-28", "2023-05-17", "SUP 12.8.1R"},
		{termination, "2023-04-28", "2023-05-16", ""},
		{response, "2026-03-03", "", "DISP 1.6"},
		{response, "2026-03-02", "", ""},
		{response, "2026-04-01", "2026-03-03", "DISP 1.6"},
		{response, "2026-04-01", "2026-03-02", ""},
		{pause, "2026-04-01", "Awaiting a ruling", ""},
	} {
		patch := fmt.Sprintf(c.patch, c.first, c.second)
		latest[c.patch] = change(f, f.admin, record.Update, latest[c.patch], patch)
		if got := strings.Join(latest[c.patch].Base().Warnings, " "); (got == "") != (c.cites == "") || !strings.Contains(got, c.cites) {
			t.Errorf("%s warns %q, want %q", patch, got, c.cites)
		}
	}
}

func TestARevokedPermissionStaysOnTheRecord(t *testing.T) {
	f := newFirm(t)
	const broking = `{"activity":"credit-broking"}`
	f.do(f.admin, "grant", f.ar, `{"activity":"banking"}`).refused(refusal.Invalid, "must be one of")
	f.do(f.admin, "revoke", f.ar, broking).refused(refusal.IllegalTransition, "does not hold")
	ar := change(f, f.admin, "grant", f.ar, `{"activity":"credit-broking","on":"2026-02-02"}`)
	f.do(f.admin, "grant", ar, broking).refused(refusal.IllegalTransition, "already holds")
	f.do(f.admin, "revoke", ar, `{"activity":"credit-broking","on":"2026-02-01"}`).refused(refusal.Invalid, "before it was granted")

	ar = change(f, f.admin, "revoke", ar, `{"activity":"credit-broking","on":"2026-02-02","reason":"In error"}`)
	equal(t, "the event's reason", f.facts.Reason, "In error")
	equal(t, "the AR's reason", ar.Reason, "")
	ar = change(f, f.admin, "grant", ar, broking)
	want := []record.Permission{{Activity: "credit-broking", GrantedOn: "2026-02-02", RevokedOn: "2026-02-02"}, {Activity: "credit-broking", GrantedOn: "2026-05-15"}}
	if !slices.Equal(ar.Permissions, want) {
		t.Errorf("got %v", ar.Permissions)
	}
}

func TestAnImportedARTakesItsStatusFromItsDates(t *testing.T) {
	f := newFirm(t)
	for dates, want := range map[string]record.Status{
		`"appointedOn":"2026-05-16"`:                             record.PendingAppointment,
		`"appointedOn":"2026-05-15"`:                             record.Active,
		`"appointedOn":"2020-01-01","terminatedOn":"2026-05-16"`: record.Active,
		`"appointedOn":"2020-01-01","terminatedOn":"2026-05-15"`: record.Terminated,
		`"appointedOn":"2020-01-01","status":"suspended"`:        record.Suspended,
	} {
		ar := create[*record.AR](f, f.admin, record.Import, `{"legalName":"Example","type":"AR",`+dates+`}`)
		equal(t, dates, ar.Status, want)
		equal(t, "marked as imported", ar.Imported, true)
	}
	f.try(record.ARs, f.admin, record.Create, nil, `{"legalName":"Example","type":"AR","status":"active"}`).refused(refusal.Invalid, "Status cannot be set")
}

func TestAPatchOfTheStatusMeansTheTransitionToIt(t *testing.T) {
	for _, c := range []struct{ from, to, verb string }{
		{"pending-appointment", "active", "activate"}, {"suspended", "active", "reinstate"},
		{"active", "active", record.Update}, {"active", "pending-appointment", ""},
	} {
		verb, err := record.ARs.VerbOf(&record.AR{Meta: record.Meta{Status: record.Status(c.from)}}, fmt.Appendf(nil, `{"status":%q,"notes":"Seen"}`, c.to))
		if verb != c.verb || (refusal.Of(err).Code == refusal.IllegalTransition) != (c.verb == "") {
			t.Errorf("%s to %s: %q, %v", c.from, c.to, verb, err)
		}
	}
}
