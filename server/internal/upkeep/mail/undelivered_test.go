package mail_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (o *office) undelivered() []api.Undelivered {
	admin := auth.SystemCaller(o.firm.ID)
	admin.Role = record.Admin
	page, err := o.Undelivered(o.t.Context(), admin)
	check(o.t, err)
	return page.Items
}

func (o *office) wantUndelivered(reason string, retrying bool) {
	o.t.Helper()
	if got := o.undelivered(); len(got) != 1 || !strings.Contains(got[0].Reason, reason) || got[0].Retrying != retrying {
		o.t.Fatalf("got %+v, want one that says %q, retrying %t", got, reason, retrying)
	}
}

func (o *office) wantNoneUndelivered() {
	o.t.Helper()
	if got := o.undelivered(); len(got) != 0 {
		o.t.Errorf("%+v is still listed", got)
	}
}

func wantCounted(t *testing.T, result string) {
	t.Helper()
	reply := httptest.NewRecorder()
	metrics.Handler().ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if !strings.Contains(reply.Body.String(), `counterfoil_letters_total{result="`+result+`"}`) {
		t.Errorf("the metrics count no letter as %s", result)
	}
}

func TestARefusedAddressIsTriedOnceAndListedForAFortnight(t *testing.T) {
	o := newOffice(t, nil)
	o.invite("Example Newcomer", mailtest.Unknown)
	o.deliver(0, 0, 0)
	o.wantUndelivered("refused it (550 5.1.1)", false)
	wantCounted(t, "refused")
	o.Advance(14 * 24 * time.Hour)
	o.wantNoneUndelivered()
}

func TestLettersWaitForARefusedSenderToBePutRight(t *testing.T) {
	o := newOffice(t, nil)
	o.relay.Barred.Store(true)
	o.invite("Example Newcomer", "newcomer@example.com")
	o.deliver(0, 0, 1)
	o.wantUndelivered("operator", true)
	o.relay.Barred.Store(false)
	o.deliver(time.Minute, 1, 0)
	o.wantNoneUndelivered()
}

func TestAnExpiredLetterIsDroppedAndListed(t *testing.T) {
	o := newOffice(t, nil)
	o.invite("Example Newcomer", "newcomer@example.com")
	o.deliver(auth.LinkLifetime, 0, 0)
	o.wantUndelivered("within a day", false)
	wantCounted(t, "expired")
}

func TestOnlyTheFirmsOwnAdminsHearOfUndeliveredMail(t *testing.T) {
	relay := mailtest.Start(t, nil)
	s := harness.Start(t, relay.Configure)
	o := &office{Server: s, t: t, relay: relay, firm: s.NewFirm("example")}
	id := o.invite("Example Newcomer", mailtest.Unknown)
	harness.Await(t, s.SuperuserURL, `SELECT EXISTS (SELECT FROM undelivered)`)

	admin, officer, rival := o.firm.Admin.SignIn(), o.firm.Officer.SignIn(), s.NewFirm("rival").Admin.SignIn()
	if got := [3]int64{admin.Me.Undelivered, officer.Me.Undelivered, rival.Me.Undelivered}; got != [3]int64{1, 0, 0} {
		t.Errorf("the admin, an officer and another firm's admin are told of %v", got)
	}
	officer.Get("/api/undelivered-mail").Refused(http.StatusForbidden, refusal.Forbidden)
	page := harness.Decode[api.Page[api.Undelivered]](admin.Get("/api/undelivered-mail").Want(http.StatusOK))
	if len(page.Items) != 1 || page.Items[0].UserID != id || strings.Contains(page.Items[0].Reason, mailtest.Unknown) {
		t.Errorf("got %+v", page)
	}
	harness.Change(admin, harness.Fetch[*record.User](admin, id), record.OffBoard, nil)
	o.wantNoneUndelivered()
}
