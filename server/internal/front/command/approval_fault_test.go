//go:build unix

package command_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/record"
)

// An agenda is a list of ARs that one admin has proposed to terminate. A deputy has
// a step-up for each, from one code, and a key with which to countersign.
type agenda struct {
	t      *testing.T
	firm   *harness.Firm
	deputy *harness.Client
	ars    []*record.AR
	tokens []string

	signer   countersign.Signer
	lastNote countersign.Note
}

const ceased = `{"reason":"It ceased trading."}`

// newAgenda leaves the server's clock at the real time.
func newAgenda(t *testing.T, s *harness.Server, length int) *agenda {
	a := &agenda{t: t, firm: s.NewFirm("example")}
	admin, deputy := a.firm.Admin.SignIn(), a.firm.AddUser(record.Admin, uuid.Nil)
	harness.Change(admin, harness.Fetch[*record.Firm](admin, a.firm.ID), record.RequireSecondSigner,
		`{"secondSigner":["ar.terminate"]}`)
	terminate := record.ARs.Action("terminate")
	list := &api.StepUpList{Action: terminate.Name()}
	for i := range length {
		ar := harness.Create[*record.AR](admin, `{"legalName":"Example %d Ltd","type":"IAR"}`, i)
		admin.Post("/api/proposals", string(record.ProposalOf(terminate, ar, []byte(ceased)))).Want(http.StatusCreated)
		a.ars, list.Records = append(a.ars, ar), append(list.Records, api.ListedRecord{ID: ar.ID, Version: ar.UpdatedAt})
	}

	s.Advance(time.Since(s.Now()) - time.Minute) // The two codes that follow bring it up to the real clock.
	a.deputy = deputy.SignIn()
	issued := harness.Decode[api.Token](a.deputy.Do(http.MethodPost, "/api/auth/step-up",
		api.StepUp{Password: deputy.Password, Code: deputy.Code(), List: list}).Want(http.StatusOK))
	var err error
	a.signer, err = countersign.NewSigner(deputy.ID, make([]byte, 32))
	check(t, err)
	a.deputy.Do(http.MethodPost, "/api/auth/enrol-key", countersign.Data{Key: a.signer.Key.String()},
		api.HeaderStepUp, issued.Token).Want(http.StatusNoContent)
	a.tokens = issued.List.Tokens
	return a
}

// approval returns the path and headers that approve one item.
func (a *agenda) approval(i int) (path string, headers []string) {
	return harness.Path(a.ars[i]) + "/terminate",
		[]string{"If-Match", a.ars[i].ETag(), api.HeaderStepUp, a.tokens[i], api.HeaderIdempotency, fmt.Sprint("item-", i)}
}

// countersignature returns the body that signs some of the deputy's acts, after those that it last signed.
func (a *agenda) countersignature(seqs ...int64) string {
	acts := countersign.PositionsOf(seqs...)
	statement := countersign.Statement{Tenant: a.firm.ID, Acts: acts, Last: a.firm.Log()[acts.Last()].Hash}
	if a.lastNote.Signed != nil {
		statement.Previous = a.lastNote.Hash()
	}
	var err error
	a.lastNote, err = a.signer.Sign(statement)
	check(a.t, err)
	return fmt.Sprintf(`{"note":%q}`, a.lastNote.Signed)
}

// mustHave holds the log to so many approvals, each with its termination, and so many acts signed.
func (a *agenda) mustHave(approved, signed int) {
	a.t.Helper()
	var audit countersign.Audit
	logged := map[string]int{}
	for _, entry := range a.firm.Log() {
		audit.Add(&entry)
		logged[entry.Parsed.Action]++
	}
	if logged["ar.terminate"] != approved || logged["proposal.approve"] != approved {
		a.t.Errorf("%d approvals were acknowledged, and the log has %v", approved, logged)
	}
	if report := audit.Finish(); report.Signed != int64(signed) || report.Findings != nil {
		a.t.Errorf("%d acts are signed, want %d: %v", report.Signed, signed, report.Findings)
	}
}

// approve returns the seq that the server acknowledged.
func (r *retrier) approve(ctx context.Context, a *agenda, i int) (int64, error) {
	path, headers := a.approval(i)
	reply, err := r.post(ctx, path, ceased, headers...)
	if err != nil {
		return 0, err
	}
	return strconv.ParseInt(reply.Get(api.HeaderSeq), 10, 64)
}

func TestApprovalsAndCountersignaturesSentToTwoServersAreMadeOnceThroughKills(t *testing.T) {
	t.Parallel()
	const batch = 6
	database, postgres := ownPostgres(t)
	s := harness.StartOn(t, database)
	a := newAgenda(t, s, 4*batch)
	s.Stop()
	o, clients := operator{s.Database, t}, []*retrier{{Client: a.deputy}, {Client: a.deputy}}
	restart := func() { clients[0].restart(o, "one") }
	restart()
	clients[1].restart(o, "two")

	random := rand.New(rand.NewPCG(9, 0))
	// through runs all the requests at once, with a kill among their answers.
	through := func(kill func(), requests ...func() error) {
		answered := make(chan error, len(requests))
		for _, request := range requests {
			go func() { answered <- request() }()
		}
		for range random.IntN(len(requests) / 2) {
			check(t, <-answered)
			requests = requests[1:]
		}
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		kill()
		for range requests {
			check(t, <-answered)
		}
	}
	crash := func() {
		postgres.crash()
		// The test reads the log through the stopped server's pool, which drops a broken connection only on using it.
		for range s.Store.Connections() {
			_ = s.Store.Ping(t.Context())
		}
	}
	for round, kill := range []func(){restart, crash, restart, crash} {
		var seqs [2][batch]int64
		var approvals, signings []func() error
		for c, client := range clients {
			for i := range batch {
				approvals = append(approvals, func() (err error) {
					seqs[c][i], err = client.approve(t.Context(), a, round*batch+i)
					return err
				})
			}
		}
		if through(kill, approvals...); seqs[0] != seqs[1] {
			t.Fatalf("the two servers acknowledged different entries: %v", seqs)
		}
		note := a.countersignature(seqs[0][:]...)
		for _, client := range clients {
			signings = append(signings, func() error {
				_, err := client.post(t.Context(), "/api/auth/countersign", note)
				return err
			})
		}
		through(kill, signings...)
	}
	a.mustHave(len(a.ars), len(a.ars))
	o.run(0, "example: intact", "check")
}
