package recovery_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (f *firm) rebuild() {
	f.Ship()
	f.erase(f.Auditor)
	before := f.admin.Verified()
	f.Ship()
	f.RollBack(harness.Blank)
	check(f.t, f.Files.Delete(f.t.Context(), f.ID, evidence.Sum([]byte(letter))))

	done := f.restore(nil)
	equal(f.t, "entries, files and users to readmit", [3]int{done.Added, done.Files, done.Stranded}, [3]int{int(before.Tree.Size), 1, 2})
	equal(f.t, "the erased address", f.logHolds(f.Auditor.Email), false)
	f.Stranger().Do(http.MethodPost, "/api/auth/session", f.Admin.Credentials()).Refused(http.StatusUnauthorized, refusal.BadCredentials)

	f.admin = f.Admin.Readmit().SignIn()
	file := f.admin.Get(harness.Path(f.breach) + "/attachments/" + f.breach.Attachments[0].SHA256.String()).Want(http.StatusOK)
	equal(f.t, "the letter", string(file.Content), letter)
	harness.Change(f.admin, f.breach, "remediate", "{}")
	_, err := f.admin.Sync(before.State)
	check(f.t, err)
	_, err = f.Readmit(f.t.Context(), f.ID, f.Admin.ID)
	wantError(f.t, err, "with no password")
}

func TestADroppedDatabaseIsRebuiltFromAFolder(t *testing.T) { newFirm(t).rebuild() }

func TestADroppedDatabaseIsRebuiltFromS3(t *testing.T) {
	s3 := objectstest.Start(t)
	newFirm(t, func(c *app.Config) {
		c.S3, c.Durable.Copy, c.Durable.CopyErasable, c.Files = s3, "s3://locked", "s3://erasable/copy", "s3://erasable/files"
	}).rebuild()
}

func TestPersonalDataIsNeverLockedAndItsErasureReachesTheCopy(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	for _, text := range []string{f.Auditor.Email, "127.0.0.1"} {
		equal(t, text+" in each store", [2]bool{f.copyHolds("locked", text), f.copyHolds("erasable", text)}, [2]bool{false, true})
	}
	f.erase(f.Auditor)
	f.Ship()
	equal(t, "the erased address", f.copyHolds("erasable", f.Auditor.Email), false)
	equal(t, "findings", f.Check(), "")
}

func TestASweptRecordStaysGoneThoughTheLockedCopyHoldsIt(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	years := s.Now().Sub(s.Now().AddDate(-8, 0, 0))
	s.Advance(-years)
	f := populate(t, s)
	for _, verb := range []string{"remediate", "resolve", "close"} {
		f.breach = harness.Change(f.admin, f.breach, verb, "{}")
	}
	f.Ship()
	backup := f.Backup()
	s.Advance(years)
	_, err := f.Retention().Sweep(t.Context(), f.ID)
	check(t, err)
	equal(t, "findings", f.Check(), "")
	equal(t, "the letter in the copy", f.copyHolds("erasable", letter), false)

	for _, from := range []harness.Backup{backup, harness.Blank} {
		f.RollBack(from)
		f.restore(nil)
		equal(t, "the breach in the log", f.logHolds("Fee not disclosed"), false)
	}
}

func TestAnOlderBackupTakesNoWritesUntilItIsBroughtUpToDate(t *testing.T) {
	f := newFirm(t)
	officer, backup := f.Officer.SignIn(), f.Backup()
	f.erase(f.Auditor)
	f.admin.Post("/api/replicas/"+officer.Me.Replica.ID.String()+"/revoke", nil).Want(http.StatusNoContent)
	f.admin.Post("/api/me/password", api.PasswordChange{Current: f.Admin.Password, New: "a longer example phrase"}).
		Want(http.StatusNoContent)
	f.Ship()
	f.RollBack(backup)
	f.wantNoWrites()
	_, err := f.AdmitLoss()
	wantError(t, err, "restore from it first")

	equal(t, "users to readmit", f.restore(nil).Stranded, 1)
	equal(t, "the erased address", f.logHolds(f.Auditor.Email), false)
	f.Stranger().Do(http.MethodPost, "/api/auth/session", f.Admin.Credentials()).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	officer.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	again := f.Officer.SignIn()
	again.Verified()
	again.Get("/api/sync/checkpoint", api.HeaderReplica, officer.Me.Replica.Credential).
		Refused(http.StatusForbidden, refusal.ReplicaRevoked)
}

func TestTheCopyStopsWritesWhenTheKeyFolderIsAsOldAsTheDatabase(t *testing.T) {
	f := newFirm(t)
	backup := f.Backup()
	f.newAR()
	f.Ship()
	f.RollBack(backup)
	f.ForgetSigned()
	f.wantNoWrites()
}

func TestRestoreMendsWhatWasTamperedWithAndKeepsNewerEntries(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	newer := f.newAR()
	f.Withhold(1)
	f.Tamper(`UPDATE audit_events SET action = 'hidden' WHERE seq = 2; DELETE FROM audit_events WHERE seq = 3;
		UPDATE appointed_reps SET record = record || '{"legalName":"Another"}'; DELETE FROM breaches; UPDATE risk_scores SET mac = NULL;
		INSERT INTO rubrics (tenant_id, id, seq, updated_at, record) SELECT tenant_id, tenant_id, 1, now(), jsonb_build_object('id', tenant_id) FROM tenants`)
	done := f.restore(nil)
	equal(t, "added and replaced", [2]int{done.Added, done.Replaced}, [2]int{1, 2})
	f.admin = f.Admin.SignIn()
	equal(t, "the newer AR", harness.Fetch[*record.AR](f.admin, newer.ID).LegalName, newer.LegalName)
	f.Backup() // The server starts only if the log's triggers are on again.
}

func TestRestoreRefusesWhatItCannotVouchForAndChangesNothing(t *testing.T) {
	f := newFirm(t)
	rival := f.NewFirm("rival")
	f.Ship()
	for words, change := range map[string]func(*recovery.Request){
		"but the key is for": func(r *recovery.Request) { r.Key, r.Slug = rival.Key, rival.Slug },
		"the slug":           func(r *recovery.Request) { r.Slug = "another" },
		"superuser":          func(r *recovery.Request) { r.OwnerURL = f.SuperuserURL },
	} {
		_, err := f.Restore(nil, change)
		wantError(t, err, words)
	}
	f.RollBack(harness.Blank)
	check(t, os.RemoveAll(filepath.Join(f.CopyDir(), "erasable", f.ID.String(), "parts")))
	_, err := f.Restore(nil)
	wantError(t, err, "--incomplete")
	tenants, err := f.Store.Tenants(t.Context())
	check(t, err)
	equal(t, "tenants", len(tenants), 0)

	_, err = f.Restore(nil, func(r *recovery.Request) { r.Incomplete = true })
	check(t, err)
	_, err = f.AdmitLoss()
	check(t, err)
	equal(t, "findings", f.Check(), "")
}

func TestRestoreWillNotOverwriteASecondHistory(t *testing.T) {
	f := newFirm(t)
	backup := f.Backup()
	f.newAR()
	first := f.admin.Export()
	f.RollBack(backup)
	f.ForgetSigned()
	f.newAR()
	_, err := f.Restore(first)
	wantError(t, err, "two histories")
}

func TestEntriesThatNothingVouchesForGoOnlyWhenAsked(t *testing.T) {
	f := newFirm(t)
	f.Ship()
	f.Tamper(`INSERT INTO audit_events (tenant_id, seq, at, action, subject_type, subject_id, event) SELECT tenant_id, size, now(), 'forged', 'log', tenant_id, '{}' FROM log_heads`)
	_, err := f.Restore(nil)
	wantError(t, err, "--discard-rest")
	equal(t, "discarded", f.restore(nil, func(r *recovery.Request) { r.DiscardRest = true }).Discarded, 1)
}
