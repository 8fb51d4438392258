package review_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

func (l laptop) alarm() string { return l.Replica.State().Settings.Account.Alarm }

// signature is what History says of a record's newest version.
func (l laptop) signature(r record.Record) string {
	l.t.Helper()
	versions, err := l.latest().History(record.KindOf(r), r.Base().ID)
	must(l.t, err)
	return versions[len(versions)-1].Signature.Text
}

func (l laptop) audit() countersign.Report {
	l.t.Helper()
	report, err := l.VerifyAndAudit(l.t.Context(), nil)
	must(l.t, err)
	if report.Findings != nil {
		l.t.Errorf("an honest log has faults: %v", report.Findings)
	}
	return report
}

func (l laptop) logged(action string) int64 {
	l.t.Helper()
	n, err := l.Replica.Log().Count(replica.Filter{Actions: []string{action}})
	must(l.t, err)
	return n
}

func (l laptop) ownKeys() []review.UserKey {
	l.t.Helper()
	keys, err := l.Keys(l.latest(), l.account.ID)
	must(l.t, err)
	return keys
}

func (l laptop) counts(check string) checks.Counts {
	l.t.Helper()
	l.sync()
	checked, err := l.Check(l.t.Context(), l.latest(), nil, nil)
	must(l.t, err)
	for _, tally := range checked.Results.Tallies() {
		if tally.Check.Name == check {
			return tally.Counts
		}
	}
	l.t.Fatalf("there is no check %s", check)
	return checks.Counts{}
}

func says(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q does not say %q", text, part)
	}
}

func TestEachWriteIsCountersignedWithNoExtraStep(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	first := admin.do(review.Act(record.Firms.Action(record.SetWeights), admin.latest().Firm(), []byte(`{"reason":"A trial."}`)))
	equal(t, "a first write that is terminal", admin.signature(first), "Signed by "+f.Admin.Name+"'s own key")
	admin.do(importOf("Example A Ltd", "Example B Ltd", "Example C Ltd"))
	admin.do(review.Invite(api.Invitation{User: []byte(`{"role":"principal-compliance-officer"}`),
		Profile: []byte(`{"name":"Example Newcomer","email":"newcomer@example.com"}`)}))
	admin.do(review.ChangePassword(api.PasswordChange{Current: f.Admin.Password, New: "another long password"}))

	officer.sync()
	equal(t, "acts signed", officer.audit().Signed, 1+3+2+1)
	equal(t, "acts unsigned", officer.audit().Unsigned, 0)
	equal(t, "countersignatures", officer.logged(countersign.ActionCountersign), 4)
	notes, err := officer.latest().Lines(replica.Filter{Actions: []string{countersign.ActionCountersign}, Limit: 2})
	must(t, err)
	equal(t, "what the first covers", notes[0].Subject, "Entry "+evidence.Number(officer.latest().Seq(first)))
	says(t, notes[1].Subject, "Entries ")
	equal(t, "keys", officer.logged(countersign.ActionEnrol), 1)
	equal(t, "alarms", admin.alarm()+officer.alarm(), "")
}

func TestALaptopThatDiesAfterAWriteSignsAtTheNextSync(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	died := errors.New("the battery is flat")
	for _, write := range []review.Write{newAR("Example Mortgages Ltd"), importOf("Example A Ltd", "Example B Ltd")} {
		send := write.Send
		write.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			_, err := send(ctx, c, by)
			must(t, err)
			return client.Receipt{}, died
		}
		_, err := admin.try(write)
		equal(t, "died", errors.Is(err, died), true)
	}
	reopened, err := review.Open(admin.Dir(), passphrase)
	must(t, err)
	defer reopened.Close()
	admin.Review = reopened
	admin.sync()
	equal(t, "acts signed", admin.audit().Signed, 3)
	equal(t, "countersignatures", admin.logged(countersign.ActionCountersign), 1)
	equal(t, "alarm", admin.alarm(), "")
}

func TestAnEntryThatDiffersIsNeverSignedAndItsOwnerIsWarned(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	receipt, err := admin.try(replaced(newAR("Example One Ltd"), newAR("Example Two Ltd"), nil))
	equal(t, "refused to sign", errors.Is(err, review.ErrDiffers), true)
	admin.do(newAR("Example Three Ltd"))
	equal(t, "the altered entry", admin.signature(receipt.Record), view.ServersWord)
	says(t, admin.alarm(), "1 act in your name that none of your keys signed")

	must(t, admin.DismissAlarm(t.Context()))
	admin.sync()
	equal(t, "the alarm once dismissed", admin.alarm(), "")
	equal(t, "acts unsigned", admin.audit().Unsigned, 1)
}

func TestANewLaptopWarnsOfAnUnsignedActAtItsFirstSync(t *testing.T) {
	f := newFirm(t)
	first := f.laptop(f.Admin)
	first.do(newAR("Example One Ltd"))
	_, err := first.try(replaced(newAR("Example Two Ltd"), newAR("Example Three Ltd"), nil))
	equal(t, "refused to sign", errors.Is(err, review.ErrDiffers), true)
	first.do(newAR("Example Four Ltd"))
	says(t, f.laptop(f.Admin).alarm(), "1 act in your name that none of your keys signed")
}

func TestAProgramThatSignsNothingStillWrites(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	ar := admin.do(newAR("Example Mortgages Ltd"))
	older, err := admin.Client()
	must(t, err)
	token, err := older.StepUp(t.Context(), api.StepUp{Password: f.Admin.Password, Code: f.Admin.Code(),
		Action: "ar.terminate", SubjectID: ar.Base().ID})
	must(t, err)
	_, err = act(ar, "terminate", `{"reason":"It ceased trading."}`).Send(t.Context(), older, client.Authority{StepUp: token.Token})
	must(t, err)
	equal(t, "results", admin.counts("countersignature"), checks.Counts{Pass: 1, Lead: 1, CannotTest: 1})
	equal(t, "the termination", admin.signature(ar), view.ServersWord)
	says(t, admin.alarm(), "none of your keys signed")
}

func TestACountersignatureThatTheServerDropsIsSentAgain(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	honest, err := url.Parse(f.server.URL)
	must(t, err)
	var relents atomic.Bool
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "/countersign") && !relents.Load() {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		httputil.NewSingleHostReverseProxy(honest).ServeHTTP(w, r)
	}))
	defer front.Close()
	must(t, admin.Replica.Configure(t.Context(), func(s *replica.Settings) { s.Account.Server.URL = front.URL }))

	ar := admin.do(newAR("Example Mortgages Ltd"))
	says(t, admin.alarm(), "left it out of the log")
	must(t, admin.DismissAlarm(t.Context()))
	relents.Store(true)
	admin.sync()
	says(t, admin.signature(ar), "own key")
	equal(t, "alarm", admin.alarm(), "")
}

func TestASecondLaptopIsEndorsedAndALostOneRevoked(t *testing.T) {
	f := newFirm(t)
	first, second, auditor := f.laptop(f.Admin), f.laptop(f.Admin), f.laptop(f.Auditor)
	old := first.do(newAR("Example One Ltd"))
	ar := second.do(newAR("Example Two Ltd"))
	says(t, second.signature(ar), "no earlier key endorsed")
	equal(t, "before the endorsement", auditor.counts("countersignature"), checks.Counts{Pass: 1, Lead: 1, CannotTest: 1})
	first.sync()
	keys := first.ownKeys()
	says(t, first.alarm(), keys[1].Key.Fingerprint())
	equal(t, "only the earlier can endorse", keys[1].CanEndorse && !second.ownKeys()[0].CanEndorse, true)

	first.do(first.EndorseKey(keys[1].Key))
	says(t, first.signature(ar), "own key")
	matches, err := auditor.CompareKey(auditor.latest(), f.Admin.ID, strings.ToUpper(keys[0].Key.Fingerprint()), "By telephone")
	must(t, err)
	equal(t, "the fingerprint matches", matches, true)
	equal(t, "after both", auditor.counts("countersignature"), checks.Counts{Pass: 2})

	second.do(review.RevokeKey(keys[0].Key))
	says(t, second.signature(old), "own key")
	equal(t, "alarms", first.alarm()+second.alarm(), "")
	first.sync()
	says(t, first.signature(first.do(newAR("Example Three Ltd"))), "no earlier key endorsed")
	equal(t, "once the lost laptop has been used", auditor.counts("countersignature"), checks.Counts{Pass: 2, Lead: 1})
}
