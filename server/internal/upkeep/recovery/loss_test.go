package recovery_test

import (
	"os"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/evidence"
)

func TestAdmittingALossAbandonsTheCheckpointAndTheLogGoesOnUnderANewOrigin(t *testing.T) {
	f := newFirm(t)
	_, err := f.AdmitLoss()
	wantError(t, err, recovery.ErrNothingLost.Error())
	f.Ship()
	backup := f.Backup()
	f.newAR()
	abandoned, err := f.admin.Export().Checkpoint()
	check(t, err)
	f.RollBack(backup)
	f.wantNoWrites()

	loss, err := f.AdmitLoss()
	check(t, err)
	equal(t, "origin", loss.Key.Name(), f.Key.Name()+"/2")
	f.newAR()
	exported := f.admin.Export()
	_, err = exported.Verify(t.Context(), f.Key, evidence.Options{}, nil)
	wantError(t, err, "Disk failure")
	_, err = exported.Verify(t.Context(), f.Key, evidence.Options{
		AcceptLoss: []int64{loss.Seq}, Earlier: []evidence.Checkpoint{abandoned},
	}, nil)
	check(t, err)
	equal(t, "findings", f.Check(), "")

	f.RollBack(backup)
	f.wantNoWrites()
	_, err = f.Restore(nil)
	wantError(t, err, "admits that evidence was lost")
	f.restore(nil, func(r *recovery.Request) { r.AcceptLoss = []int64{loss.Seq} })
	f.Admin.SignIn()
}

func TestALossOfPartsAndFilesKeepsTheKey(t *testing.T) {
	f := newFirm(t)
	f.Withhold(1)
	check(t, os.RemoveAll(f.Config.Files))
	loss, err := f.AdmitLoss()
	check(t, err)
	equal(t, "key", loss.Key, f.Key)
	equal(t, "range", loss.Ranges[0], evidence.Range{From: 1, To: 1})
	equal(t, "file", loss.Attachments[0], f.breach.Attachments[0].SHA256)
	equal(t, "findings", f.Check(), "")
	harness.Change(f.admin, f.breach, "remediate", "{}")
	_, err = f.admin.Export().Verify(t.Context(), f.Key, evidence.Options{AcceptLoss: []int64{loss.Seq}}, nil)
	check(t, err)
}

func TestAChangeCannotBeAdmittedAsALoss(t *testing.T) {
	f := newFirm(t)
	f.Tamper(`UPDATE audit_events SET body = body || ' ' WHERE seq = 1`)
	_, err := f.AdmitLoss()
	wantError(t, err, "a change is not a loss")
}
