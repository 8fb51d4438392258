package frozen

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/sso/ssotest"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/backup"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

func TestFreeze(t *testing.T) {
	folder := frozentest.New(t)
	d, cluster := newDatabase(t)
	authority := logtest.NewAuthority(t, "Example TSA")
	provider := ssotest.Start(t, "https://"+host+sso.CallbackPath+"example")
	s := harness.StartOn(t, d, stampedBy(t, authority), atOneHost, func(c *app.Config) { c.SSOHosts = []string{provider.Host()} })
	authority.Now = s.Now
	setClock(s, time.Date(2015, time.June, 1, 9, 0, 0, 0, time.UTC))
	firm := s.NewFirm("example")
	admin := firm.Admin.SignIn()
	fill(t, firm, admin, s.Now())
	addFactors(t, s, admin, provider.Issuer)
	firm.RotateKey()
	anchor(t, s, firm)
	way := access{Key: firm.Key, Admin: firm.Admin.Account, Cookie: admin.Cookie, Roots: authority.Roots, Issuer: provider.Issuer}
	way.Operator, way.Credential = operate(t, s)

	folder.Write("pack.zip", admin.Post("/api/audit/export", nil).Want(http.StatusOK).Content)
	folder.Save("records.json", records(t, admin))
	folder.Save("control.json", way.controlLists(s))
	for name, document := range way.documents(s) {
		folder.Write(name, document)
	}
	folder.Save("migrations.json", migrationSums(t))
	way.Synced, way.At = admin.Verified().State, s.Now()
	folder.Save("access.json", way)
	firm.Ship()
	_, err := backup.Take(t.Context(), s.Store, s.Files, d.Config.Keys, folder.Path("backup"))
	check(t, err)
	s.Stop()

	run(t, cluster.Program("pg_dump"), "--format=custom", "--file", folder.Path("database.dump"), d.SuperuserURL)
	var folders bytes.Buffer
	archive := zip.NewWriter(&folders)
	check(t, errors.Join(archive.AddFS(os.DirFS(filepath.Dir(d.Config.Keys))), archive.Close()))
	folder.Write("folders.zip", folders.Bytes()) // The keys, the attachments and the durable copy.
}

// fill makes a record of every kind, attaches a file, and erases a user.
func fill(t *testing.T, firm *harness.Firm, admin *harness.Client, now time.Time) {
	officer, at := firm.Officer.SignIn(), now.Format(time.RFC3339)
	ar := harness.Change(admin,
		harness.Create[*record.AR](admin, `{"legalName":"Example Café Finance Ltd","type":"AR"}`), "activate", nil).ID
	adviser := firm.AddUser(record.ARUser, ar).SignIn()

	breach := harness.Create[*record.Breach](officer,
		`{"arId":%q,"title":"Fee not disclosed","category":"disclosure","severity":"material","customerImpact":"none","awareAt":%q}`, ar, at)
	breach = harness.Change(admin, breach, "notify-fca", nil)
	admin.Post(harness.Path(breach)+"/attachments?name=letter.txt", letter, "If-Match", breach.ETag()).Want(http.StatusOK)

	rubric := harness.Create[*record.Rubric](admin, `{"name":"One question","items":[{"item":"1","question":"Was the advice suitable?"}]}`)
	review := harness.Change(officer, harness.Create[*record.Review](officer,
		`{"arId":%q,"caseRef":"C-1","rubricId":%q}`, ar, rubric.ID), "start", nil)
	review = harness.Change(officer, review, record.Update, `{"findings":[{"item":"1","outcome":"advisory"}]}`)
	harness.Change(adviser, harness.Change(officer, review, "complete", nil), "challenge", `{"challengeNote":"The file had it."}`)

	harness.Change(adviser, harness.Create[*record.MIReturn](adviser,
		`{"arId":%q,"year":2015,"quarter":1,"newBusinessCount":10}`, ar), "submit", nil)
	annual := harness.Create[*record.AnnualReview](officer, `{"arId":%q,"cycleYear":2014,"solvency":"Accounts seen."}`, ar)
	harness.Change(admin, harness.Change(officer, annual, "submit", nil), "sign-off", `{"signOffNotes":"Satisfied."}`)

	for _, r := range []struct{ route, body string }{
		{"conduct-events", fmt.Sprintf(`{"arId":%q,"type":"training","occurredAt":%q,"detail":"An invented course."}`, ar, at)},
		{"ledger", fmt.Sprintf(`{"arId":%q,"txId":"T-1","kind":"commission","pence":1250,"date":"2015-06-01"}`, ar)},
		{"risks", `{"title":"Unsuitable advice","likelihood":2,"impact":4}`},
		{"controls", `{"title":"A second pair of eyes"}`},
		{"calendar", `{"title":"Board report","duty":"other","deadline":"2015-08-31","recurrence":"quarterly"}`},
		{"smf-holders", fmt.Sprintf(`{"userId":%q,"function":"SMF16"}`, firm.Officer.ID)},
		{"notices", fmt.Sprintf(`{"breachId":%q,"regulator":"ICO","sentAt":%q}`, breach.ID, at)},
		{"approvals", `{"type":"self-assessment","title":"Our year"}`},
		{"actions", fmt.Sprintf(`{"arId":%q,"title":"Retrain","dueOn":"2015-08-31"}`, ar)},
		{"addenda", fmt.Sprintf(`{"subjectType":"ar","subjectId":%q,"text":"An afterthought."}`, ar)},
		{"agreements", fmt.Sprintf(`{"arId":%q,"from":"2015-01-01"}`, ar)},
		{"people", fmt.Sprintf(`{"arId":%q,"name":"Example Adviser","function":"CF30","startedOn":"2015-01-06"}`, ar)},
	} {
		admin.Post("/api/"+r.route, r.body).Want(http.StatusCreated)
	}
	takeTwo(t, firm, admin)

	leaver := firm.AddUser(record.Officer, uuid.Nil).ID
	harness.Change(admin, harness.Fetch[*record.User](admin, leaver), record.OffBoard, nil)
	harness.Change(admin, harness.Fetch[*record.Profile](admin, leaver), record.Erase, nil)
	for kind, all := range records(t, admin) {
		if len(all) == 0 {
			t.Errorf("there is no %s to freeze: add one here", kind)
		}
	}
}

// operate makes an operator, who closes a gate and issues an API credential. It returns the secret of each.
func operate(t *testing.T, s *harness.Server) (token, credential string) {
	secrets, err := s.Plane().Bootstrap(t.Context(), "example-root", false)
	check(t, err)
	authenticator, err := otp.NewKeyFromURL(secrets.TOTP)
	check(t, err)
	post := func(route, body string) *harness.Reply {
		s.Advance(30 * time.Second)
		code, err := totp.GenerateCode(authenticator.Secret(), s.Now())
		check(t, err)
		return s.Stranger().AtControl().Do(http.MethodPost, control.Prefix+"/tenants/example/"+route, body,
			"Authorization", "Bearer "+secrets.Token, control.HeaderCode, code).Want(http.StatusOK)
	}
	post("gates", `{"disable":["import"],"reason":"Not in the pilot."}`)
	return secrets.Token, harness.Decode[control.Issued](post("credentials", `{"name":"warehouse","days":90,"reason":"Reporting."}`)).Secret
}
