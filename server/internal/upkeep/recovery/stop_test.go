package recovery_test

import (
	"net/http"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/pack"
)

// goBack adds some ARs, and then puts the database and the key folder back as they were. It returns a pack of what was lost.
func (f *firm) goBack(lost int) (*pack.Pack, evidence.Checkpoint) {
	backup := f.Backup()
	f.addARs(lost)
	laptop := f.admin.Export()
	checkpoint, err := laptop.Checkpoint()
	check(f.t, err)
	f.RollBack(backup)
	f.ForgetSigned()
	return laptop, checkpoint
}

func (f *firm) addARs(n int) {
	for range n {
		f.newAR()
	}
}

func (f *firm) show(c evidence.Checkpoint) *harness.Reply { return f.Stranger().Show(f.Slug, c) }

func (f *firm) nextSteps() string {
	report, err := f.Integrity().Check(f.t.Context(), f.ID)
	check(f.t, err)
	return strings.Join(report.NextSteps(), "\n")
}

func wantText(t *testing.T, got, words string) {
	t.Helper()
	if !strings.Contains(got, words) {
		t.Errorf("got %q, want it to say %q", got, words)
	}
}

func TestAShownCheckpointStopsWritesOnEveryServerUntilTheOperatorResumesThem(t *testing.T) {
	f := newFirm(t)
	rival := f.NewFirm("rival")
	laptop, checkpoint := f.goBack(2)
	other, err := app.Open(t.Context(), f.Config)
	check(t, err)
	defer other.Close()

	f.show(checkpoint).Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
	f.wantNoWrites()
	equal(t, "a write on another server", refusal.Of(other.Daily(t.Context(), f.ID)).Code, refusal.LogIntegrity)
	check(t, f.Daily(t.Context(), rival.ID))
	wantText(t, harness.Decode[api.Me](f.admin.Get("/api/me")).Incident, "writes are stopped")
	wantText(t, f.nextSteps(), `a replica that calls itself "Example laptop"`)
	wantError(t, f.Resume(), "writes stay stopped")

	f.restore(laptop)
	f.wantNoWrites()
	wantText(t, f.nextSteps(), "resume-writes example")
	check(t, f.Resume())
	wantError(t, f.Resume(), recovery.ErrNotStopped.Error())
	f.admin = f.Admin.SignIn()
	f.newAR()
	f.show(checkpoint).Want(http.StatusNoContent)
	equal(t, "next steps", f.nextSteps(), "")
}

func TestEvidenceCanBeTakenDuringAStopAndAddsNoEntry(t *testing.T) {
	f := newFirm(t)
	adviser := f.AddUser(record.ARUser, f.ar.ID)
	check(t, f.Store.StopWrites(t.Context(), f.ID))
	size := len(f.Log())

	auditor, officer := f.Auditor.SignIn(), f.Officer.SignIn()
	auditor.Verified()
	_, err := auditor.Export().Verify(t.Context(), f.Key, evidence.Options{}, nil)
	check(t, err)
	equal(t, "export records", harness.Decode[api.Page[api.Export]](officer.Get("/api/exports")).Total, 1)
	officer.Post("/api/ars", `{"legalName":"Example Ltd","type":"AR"}`).Refused(http.StatusServiceUnavailable, refusal.Unavailable)
	adviser.SignIn().Post("/api/audit/export", nil).Refused(http.StatusServiceUnavailable, refusal.Unavailable)
	officer.Get("/api/sync/entries?from=9999").Refused(http.StatusServiceUnavailable, refusal.Unavailable)
	guess := api.SignIn{Firm: f.Slug, Email: f.Admin.Email, Password: "an example wrong password"}
	for range f.Config.Limits.FailedSignIns {
		f.Stranger().Do(http.MethodPost, "/api/auth/session", guess).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	f.Stranger().Do(http.MethodPost, "/api/auth/session", guess).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	equal(t, "entries", len(f.Log()), size)

	check(t, f.Resume())
	auditor.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	f.Auditor.SignIn().Get("/api/sync/checkpoint", api.HeaderReplica, auditor.Me.Replica.Credential).
		Refused(http.StatusForbidden, refusal.ReplicaRequired)
}

func TestOnlyTheKeyInForceCanStopAFirm(t *testing.T) {
	t.Parallel()
	relay := mailtest.Start(t, nil)
	f := newFirm(t, relay.Configure, func(c *app.Config) { c.OperatorEmail = "operator@example.com" })
	rival := f.NewFirm("rival")
	invent := func(key evidence.Key) evidence.Checkpoint {
		var tree evidence.Tree
		tree.Append(evidence.Sum([]byte("an entry that never was")))
		signer, err := f.Store.Keys.Signer(key)
		check(t, err)
		checkpoint, err := evidence.SignCheckpoint(signer, tree)
		check(t, err)
		return checkpoint
	}
	edited := invent(f.Key)
	edited.Note = []byte(strings.Replace(string(edited.Note), "\n1\n", "\n2\n", 1))
	f.show(edited).Want(http.StatusNoContent)
	f.show(invent(rival.Key)).Want(http.StatusNoContent)
	f.Stranger().Show("nobody", invent(f.Key)).Want(http.StatusNoContent)
	f.show(evidence.Checkpoint{Note: []byte("nonsense")}).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	f.Stranger().Do(http.MethodPost, "/api/sync/held", api.Held{Firm: f.Slug, Checkpoint: string(edited.Note), Holder: "a\nb"}).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	equal(t, "emails", relay.Unread(), 0)

	old, next := f.Key, f.RotateKey()
	f.show(invent(old)).Want(http.StatusNoContent)
	f.show(invent(old)).Want(http.StatusNoContent)
	wantText(t, relay.Next().Body, "not in force")
	equal(t, "more emails", relay.Unread(), 0)
	f.newAR()

	f.show(invent(next)).Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
	wantError(t, f.Resume(), "writes stay stopped")
	check(t, recovery.Resume(t.Context(), f.Store, f.Copy, f.ID, true))
	equal(t, "findings", f.Check(), "")
}

func TestAForkOfAnyLengthIsFoundAndEitherHistoryCanBeKept(t *testing.T) {
	for name, c := range map[string]struct {
		lost, written int
		keepLaptops   bool
	}{
		"shorter, keeping the server's": {4, 1, false}, "longer, keeping the server's": {1, 4, false},
		"shorter, keeping the laptop's": {4, 1, true}, "longer, keeping the laptop's": {1, 4, true},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFirm(t)
			laptop, checkpoint := f.goBack(c.lost)
			f.addARs(c.written)
			equal(t, "findings before the laptop is heard", f.Check(), "")
			f.show(checkpoint).Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
			wantText(t, f.Check(), "signed")
			_, err := f.Restore(laptop, func(r *recovery.Request) { r.DiscardRest = true })
			wantError(t, err, "two histories")

			kept := c.written
			if c.keepLaptops {
				kept = c.lost
				_, err := f.Restore(laptop, func(r *recovery.Request) { r.DiscardFork = true })
				check(t, err)
				wantError(t, f.Resume(), "writes stay stopped")
			}
			loss, err := f.AdmitLoss()
			check(t, err)
			equal(t, "the laptop's checkpoint is abandoned", loss.Abandoned.Root == checkpoint.Root, !c.keepLaptops)
			equal(t, "findings", f.Check(), "")

			verdict, err := f.Store.Confront(t.Context(), f.ID, checkpoint, "")
			check(t, err)
			equal(t, "the laptop's checkpoint, shown again", verdict, store.Held)
			f.admin = f.Admin.SignIn()
			equal(t, "ARs", len(harness.List[*record.AR](f.admin, "")), 1+kept)
			f.newAR()
			_, err = f.admin.Export().Verify(t.Context(), f.Key, evidence.Options{AcceptLoss: []int64{loss.Seq}}, nil)
			check(t, err)
		})
	}
}

func TestTheServerFindsAForkByItselfFromAnyCheckpointThatItKept(t *testing.T) {
	for name, c := range map[string]struct {
		lost, written int
		look          func(*firm)
	}{
		"the copy, when shipping": {4, 1, func(f *firm) { f.Ship() }},
		"the copy, when checking": {1, 4, func(f *firm) { f.Check() }},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFirm(t)
			backup := f.Backup()
			f.addARs(c.lost)
			f.Ship()
			f.RollBack(backup)
			f.ForgetSigned()
			f.Store.Copied = nil // As if the copy could not be asked before the writes.
			f.addARs(c.written)
			c.look(f)
			f.wantNoWrites()
			_, err := f.AdmitLoss()
			check(t, err)
			equal(t, "findings", f.Check(), "")
		})
	}
	t.Run("the key folder, when signing", func(t *testing.T) {
		f := newFirm(t)
		backup := f.Backup()
		f.newAR()
		f.AwaitSigned()
		signed, err := f.Store.Keys.LastSigned(f.ID)
		check(t, err)
		f.RollBack(backup)
		f.ForgetSigned()
		f.addARs(3)
		f.Stop()
		check(t, f.Store.Keys.Remember(f.ID, signed))
		wantError(t, f.Notary.Sign(t.Context(), f.ID, nil), "do not lead from")
		f.wantNoWrites()
	})
}
