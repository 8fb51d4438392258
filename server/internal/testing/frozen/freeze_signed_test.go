package frozen

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/tsa"
)

// This file gives the frozen log what others than its server sign: users, and a timestamp authority.

// takeTwo has one proposal approved and countersigned, and leaves another waiting.
func takeTwo(t *testing.T, firm *harness.Firm, admin *harness.Client) {
	deputy := firm.AddUser(record.Admin, uuid.Nil).SignIn()
	harness.Change(admin, harness.Fetch[*record.Firm](admin, firm.ID), record.RequireSecondSigner,
		`{"secondSigner":["ar.terminate"]}`)
	const ceased = `{"reason":"It ceased trading."}`
	var ar *record.AR
	for _, name := range []string{"Example Waiting Ltd", "Example Ceased Ltd"} {
		ar = harness.Create[*record.AR](admin, `{"legalName":%q,"type":"IAR"}`, name)
		proposal := record.ProposalOf(record.ARs.Action("terminate"), ar, []byte(ceased))
		admin.Post("/api/proposals", string(proposal)).Want(http.StatusCreated)
	}

	signer, err := countersign.NewSigner(deputy.Me.UserID, make([]byte, 32))
	check(t, err)
	deputy.Post("/api/auth/enrol-key", countersign.Data{Key: signer.Key.String()}).Want(http.StatusNoContent)
	seq := deputy.Act(ar, "terminate", ceased).Want(http.StatusOK).Seq()
	note, err := signer.Sign(countersign.Statement{
		Tenant: firm.ID, Acts: countersign.PositionsOf(seq), Last: firm.Log()[seq].Hash,
	})
	check(t, err)
	deputy.Do(http.MethodPost, "/api/auth/countersign", countersign.Data{Note: string(note.Signed)}).
		Want(http.StatusNoContent)
}

func stampedBy(t *testing.T, authority *logtest.Authority) func(*app.Config) {
	listener := httptest.NewServer(authority)
	t.Cleanup(listener.Close)
	return func(c *app.Config) {
		c.TSA = make([]tsa.Authority, 1)
		check(t, c.TSA[0].UnmarshalText([]byte(listener.URL)))
	}
}

// anchor revokes the firm's first key, which has handed over, and has the log stamped.
func anchor(t *testing.T, s *harness.Server, firm *harness.Firm) {
	_, err := s.Notary.Revoke(t.Context(), firm.ID, firm.Key, 3, "Stolen.")
	check(t, err)
	check(t, s.Stamper().Run(t.Context(), firm.ID))
}
