package store_test

import (
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestSixteenWritersOnTwoInstancesLeaveOneGaplessChain(t *testing.T) {
	f := newFixture(t)
	config := f.Config
	config.Instance = "second"
	second, err := app.Open(t.Context(), config)
	check(t, err)
	defer second.Close()

	const writers, writes = 16, 10
	ars, before := []uuid.UUID{f.newAR(), f.newAR(), f.newAR()}, f.verify().Tree.Size
	abandoned := errors.New("abandoned")
	var group sync.WaitGroup
	for writer := range writers {
		instance, ar := []*app.App{f.App, second}[writer%2], ars[writer%3]
		group.Go(func() {
			for i := range writes + 1 {
				err := instance.Store.Append(t.Context(), store.Scope{Tenant: f.ID, AR: ar}, func(tx *store.LogTx) error {
					if err := errors.Join(save(tx, blank(record.Breaches, ar)), tx.Flush()); err != nil || i != writes/2 {
						return err
					}
					return abandoned
				})
				if errors.Is(err, abandoned) {
					err = instance.Notary.Sign(t.Context(), f.ID, nil)
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	equal(t, "entries added", f.verify().Tree.Size-before, writers*writes)
}

func TestAFailedAuditInsertRollsTheRecordBack(t *testing.T) {
	f := newFixture(t)
	breach := blank(record.Breaches, f.newAR())
	before := f.verify().Tree.Size
	f.Tamper(`ALTER TABLE audit_events ADD CHECK (action <> 'breach.create')`)
	equal(t, "the failure", sqlState(f.save(breach)), checkViolated)

	kept, err := f.exec(store.Firm(f.ID), `SELECT FROM breaches`)
	check(t, err)
	equal(t, "breaches kept", kept, 0)
	f.newAR()
	equal(t, "entries added since", f.verify().Tree.Size-before, 1)
}

func TestNeitherTheAppNorTheOwnerCanChangeAnEntryOrASnapshot(t *testing.T) {
	f := newFixture(t)
	check(t, f.save(blank(record.RiskScores, f.newAR())))
	owner := harness.Connect(t, f.OwnerURL+"&app.tenant_id="+f.ID.String())
	const erasing = `SET LOCAL app.erasing = 'on'; `
	for _, sql := range []string{
		`UPDATE audit_events SET event = 'x'`, `UPDATE audit_events SET action = 'x'`,
		`UPDATE audit_events SET body = NULL`, `UPDATE audit_events SET client = 'x'`,
		erasing + `UPDATE audit_events SET body = 'x'`, erasing + `UPDATE audit_events SET event = 'x'`,
		erasing + `DELETE FROM audit_events`,
		`INSERT INTO audit_events SELECT * FROM audit_events ON CONFLICT (tenant_id, seq) DO UPDATE SET body = NULL`,
		`TRUNCATE audit_events`, `TRUNCATE tenants CASCADE`, `UPDATE risk_scores SET seq = 0`, `DELETE FROM risk_scores`,
	} {
		_, err := f.exec(store.Firm(f.ID), sql)
		equal(t, "as the app, "+sql, sqlState(err), notAllowed)
		_, err = owner.Exec(t.Context(), sql)
		equal(t, "as the owner, "+sql, sqlState(err), notAllowed)
	}
	for _, sql := range []string{
		erasing + `UPDATE audit_events SET body = NULL`, `ALTER TABLE audit_events DISABLE TRIGGER append_only`, `DROP TABLE audit_events`,
		`SET session_replication_role = replica`, `DELETE FROM log_heads`, `DELETE FROM breaches`, `UPDATE tenants SET status = 'active'`,
	} {
		_, err := f.exec(store.Firm(f.ID), sql)
		equal(t, "as the app, "+sql, sqlState(err), notAllowed)
	}
	f.verify()
}

func TestTheErasureFunctionRemovesOnlyWhatItsEventCovers(t *testing.T) {
	f := newFixture(t)
	const eraseAll = `SELECT erase_user($1, ARRAY(SELECT seq FROM audit_events), ARRAY(SELECT seq FROM audit_events))`
	if _, err := f.exec(store.Firm(f.ID), eraseAll, 0); err == nil {
		t.Error("an event that is no erasure was taken for one")
	}
	check(t, f.Store.Append(t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error {
		profile := &record.Profile{Meta: record.Meta{ID: f.Officer.ID}, Erased: true}
		cover, err := tx.Append(store.RecordEntry("user.erase", store.System, profile, record.Facts{}))
		if err = errors.Join(err, tx.Flush()); err == nil {
			_, err = tx.Exec(eraseAll, cover)
		}
		return err
	}))
	equal(t, "parts erased: the profile, and where the invitation was accepted from", f.verify().Erased, 2)
}

func TestAClockThatGoesBackDatesNoEntryBeforeTheLast(t *testing.T) {
	f := newFixture(t)
	latest := f.Now()
	f.Advance(-time.Hour)
	f.newAR()
	equal(t, "the last entry's time", f.verify().Through.Equal(latest), true)
}

func TestNothingIsAppendedWhileTheClocksAreFiveMinutesApart(t *testing.T) {
	f := newFixture(t)
	s, err := store.Open(t.Context(), f.Config.DatabaseURL, f.Store.Keys, nil)
	check(t, err)
	defer s.Close()
	for gap, want := range map[time.Duration]refusal.Code{
		0: "", 3 * time.Minute: "", 7 * time.Minute: refusal.Unavailable, -7 * time.Minute: refusal.Unavailable,
	} {
		s.Now = func() time.Time { return time.Now().Add(gap) }
		err := s.Append(t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error { return save(tx, blank(record.ARs, uuid.Nil)) })
		if refusal.Of(err).Code != want || want == "" && err != nil {
			t.Errorf("%s apart: got %v, want %q", gap, err, want)
		}
	}
}
