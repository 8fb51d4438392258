package httpapi_test

import (
	"crypto/rand"
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

func newSigner(t *testing.T, user uuid.UUID) countersign.Signer {
	signer, err := countersign.NewSigner(user, []byte(rand.Text()+rand.Text()))
	check(t, err)
	return signer
}

func changeKey(c *harness.Client, verb string, signer countersign.Signer) *harness.Reply {
	return c.Post("/api/auth/"+verb+"-key", countersign.Data{Key: signer.Key.String()})
}

func TestKeysAreEnrolledAndEndorsedOnlyByTheirOwnerAndRevokedByAnAdminToo(t *testing.T) {
	w := newWorld(t)
	first, second, admins := newSigner(t, w.Officer.ID), newSigner(t, w.Officer.ID), newSigner(t, w.Admin.ID)
	changeKey(w.admin(), "enrol", first).Refused(http.StatusForbidden, refusal.Forbidden)
	changeKey(w.arUser(), "enrol", newSigner(t, w.arUser().Me.UserID)).Refused(http.StatusForbidden, refusal.Forbidden)
	w.admin().Post("/api/auth/enrol-key", countersign.Data{Key: w.Key.String()}).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	for _, signer := range []countersign.Signer{first, first, second} {
		changeKey(w.officer(), "enrol", signer).Want(http.StatusNoContent)
	}
	changeKey(w.admin(), "enrol", admins).Want(http.StatusNoContent)
	equal(t, "enrolments", len(w.entries(countersign.ActionEnrol)), 3)

	endorse := func(by, of countersign.Signer) *harness.Reply {
		data, err := by.Endorse(of.Key)
		check(t, err)
		return w.officer().Post("/api/auth/endorse-key", data)
	}
	endorse(second, first).Refused(http.StatusConflict, refusal.IllegalTransition)
	changeKey(w.officer(), "endorse", second).Refused(http.StatusConflict, refusal.IllegalTransition)
	endorse(first, second).Want(http.StatusNoContent)
	changeKey(w.officer(), "revoke", admins).Refused(http.StatusForbidden, refusal.Forbidden)
	changeKey(w.admin(), "revoke", first).Want(http.StatusNoContent)
	endorse(first, second).Refused(http.StatusConflict, refusal.IllegalTransition)
}

func TestTheServerLogsOnlyATrueCountersignatureOfTheCallersOwnActs(t *testing.T) {
	w := newWorld(t)
	signer := newSigner(t, w.Admin.ID)
	changeKey(w.admin(), "enrol", signer).Want(http.StatusNoContent)
	act := func(c *harness.Client) countersign.Statement {
		seq := c.Post("/api/risks", `{"title":"Example risk","likelihood":2,"impact":2}`).Want(http.StatusCreated).Seq()
		return countersign.Statement{Tenant: w.ID, Acts: countersign.PositionsOf(seq), Last: w.Log()[seq].Hash}
	}
	sign := func(by countersign.Signer, st countersign.Statement) string {
		note, err := by.Sign(st)
		check(t, err)
		return string(note.Signed)
	}
	send := func(c *harness.Client, note string) *harness.Reply {
		return c.Do(http.MethodPost, "/api/auth/countersign", countersign.Data{Note: note})
	}
	refused := func(c *harness.Client, note, says string) {
		t.Helper()
		if got := send(c, note).Refused(http.StatusUnprocessableEntity, refusal.Invalid); !strings.Contains(got.Message, says) {
			t.Errorf("got %q, want %q", got.Message, says)
		}
	}
	own := act(w.admin())
	good, otherHash, otherFirm := sign(signer, own), own, own
	otherHash.Last, otherFirm.Tenant = evidence.Sum(nil), uuid.New()
	refused(w.admin(), "signed, Example", "cannot be read")
	refused(w.admin(), strings.Replace(good, own.Last.String(), otherHash.Last.String(), 1), "false")
	refused(w.admin(), sign(signer, otherHash), "your own acts")
	refused(w.admin(), sign(signer, otherFirm), "not this log's")
	refused(w.admin(), sign(signer, act(w.officer())), "your own acts")
	refused(w.admin(), sign(newSigner(t, w.Admin.ID), own), "does not enrol")
	refused(w.officer(), good, "does not enrol")

	send(w.admin(), good).Want(http.StatusNoContent)
	send(w.admin(), good).Want(http.StatusNoContent)
	next := act(w.admin())
	refused(w.admin(), sign(signer, next), "previous countersignature")
	changeKey(w.admin(), "revoke", signer).Want(http.StatusNoContent)
	next.Previous = evidence.Sum([]byte(good))
	refused(w.admin(), sign(signer, next), "revoked")
	equal(t, "countersignatures", len(w.entries(countersign.ActionCountersign)), 1)
}
