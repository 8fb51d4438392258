package load

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// A firm is a tenant, as its admin sees it once signed in and stepped up.
type firm struct {
	*harness.Client
	stepUp string
	ars    []*record.AR
}

// newFirm gives each of its ARs two years of returns, and some breaches and complaints.
func newFirm(b *testing.B, s *harness.Server, slug string, ars int) firm {
	f := signIn(b, s, s.NewFirm(slug).Admin)
	var register, returns, breaches, complaints []string
	for i := range ars {
		register = append(register,
			fmt.Sprintf(`{"legalName":"Example %d Ltd","frn":"%d","type":"AR","appointedOn":"2019-03-04"}`, i, 990101+i))
	}
	f.bringIn("ars", register)
	f.ars = harness.List[*record.AR](f.Client, "?limit=1000")
	for i, ar := range f.ars {
		for quarters := 1; quarters <= 8; quarters++ {
			then := time.Now().UTC().Add(-time.Duration(quarters) * 92 * 24 * time.Hour)
			returns = append(returns,
				fmt.Sprintf(`{"arId":%q,"year":%d,"quarter":%d,"newBusinessPence":%d,"newBusinessCount":%d,"complaintsReceived":%d}`,
					ar.ID, then.Year(), (then.Month()+2)/3, 5_000_000+90_000*quarters, 40+i%30, (i+quarters)%3))
			if quarters%3 == 0 {
				breaches = append(breaches, breach(ar.ID, then))
				complaints = append(complaints,
					fmt.Sprintf(`{"arId":%q,"type":"complaint","occurredAt":%q,"detail":"An example delay"}`,
						ar.ID, then.Format(time.RFC3339)))
			}
		}
	}
	f.bringIn("mi-returns", returns)
	f.bringIn("breaches", breaches)
	f.bringIn("conduct-events", complaints)
	return f
}

// signIn takes the code of this step and of the next, since each is good once.
func signIn(b *testing.B, s *harness.Server, a harness.Account) firm {
	code := func(ahead time.Duration) string {
		code, err := totp.GenerateCode(a.TOTPSecret, time.Now().Add(ahead))
		check(b, err)
		return code
	}
	c := s.Stranger()
	reply := c.Do(http.MethodPost, "/api/auth/session", api.SignIn{
		Firm: a.Firm.Slug, Email: a.Email, Password: a.Password, Code: code(0), Replica: &api.Enrolment{Name: "Example laptop"},
	}).Want(http.StatusOK)
	c.Account, c.Me, c.Cookie = a, harness.Decode[api.Me](reply), reply.Cookies()[0].Value
	reply = c.Do(http.MethodPost, "/api/auth/step-up", api.StepUp{Password: a.Password, Code: code(30 * time.Second)}).Want(http.StatusOK)
	return firm{Client: c, stepUp: harness.Decode[api.Token](reply).Token}
}

// stepUpFor returns a token without waiting for the authenticator's next code.
func (f firm) stepUpFor(b *testing.B, s *harness.Server, action string, subject uuid.UUID) string {
	caller, err := s.Guard.Authenticate(b.Context(), f.Cookie, auth.Client{})
	check(b, err)
	var token api.Token
	check(b, s.Store.Append(b.Context(), caller.Scope(), func(tx *store.LogTx) (err error) {
		token, err = s.Guard.Issue(tx, caller, action, subject)
		return err
	}))
	return token.Token
}

func (f firm) requireSecondSigner(b *testing.B, s *harness.Server) {
	f.Account.Firm.AddUser(record.Admin, uuid.Nil)
	settings := harness.Fetch[*record.Firm](f.Client, f.Account.Firm.ID)
	token := f.stepUpFor(b, s, record.Firms.Action(record.RequireSecondSigner).Name(), settings.ID)
	f.Do(http.MethodPost, harness.Path(settings)+"/"+record.RequireSecondSigner,
		`{"secondSigner":["ar.terminate","breach.notify-fca"]}`,
		"If-Match", settings.ETag(), api.HeaderStepUp, token).Want(http.StatusOK)
}

func (f firm) bringIn(route string, records []string) {
	file := `{"source":"history.csv","records":[` + strings.Join(records, ",") + `]}`
	f.Do(http.MethodPost, "/api/"+route+"/import", file, api.HeaderStepUp, f.stepUp).Want(http.StatusOK)
}

func breach(ar uuid.UUID, aware time.Time) string {
	return fmt.Sprintf(`{"arId":%q,"title":"Fee disclosure sent after the application","category":"disclosure","severity":"minor",`+
		`"customerImpact":"potential","awareAt":%q,"description":"A file check found that the customer was sent the fee disclosure `+
		`two days after the application went in. The adviser has been reminded of the order of the steps."}`,
		ar, aware.UTC().Format(time.RFC3339))
}
