package review_test

import (
	"context"
	"errors"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/api"
)

func TestNothingIsVerifiedByAVerificationThatDidNotFinish(t *testing.T) {
	f := newFirm(t)
	auditor := f.laptop(f.Auditor)
	v := auditor.latest()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for range 20 { // A cancelled context races with the wait for the turn.
		verified, err := auditor.Verified(ctx, v, nil)
		equal(t, "a cancelled verification", verified == nil && errors.Is(err, context.Canceled), true)
		checked, err := auditor.Check(ctx, v, nil, nil)
		equal(t, "cancelled checks", checked == nil && errors.Is(err, context.Canceled), true)
	}
	must(t, auditor.Replica.Close())
	verified, err := auditor.Verified(t.Context(), v, nil)
	equal(t, "a replica that cannot be read", verified == nil && err != nil, true)
}

func TestALockedReplicaIsNotVerifiedForAnyUse(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	v := officer.latest()
	_, err := officer.Verified(t.Context(), v, nil)
	must(t, err)
	c, err := officer.Client()
	must(t, err)
	own, err := c.Devices(t.Context(), api.Replicas)
	must(t, err)
	admin.do(review.Revoke(api.Replicas, own[0].ID))
	equal(t, "the officer's sync fails", officer.reconnect() != nil, true)

	_, err = officer.Verified(t.Context(), v, nil)
	_, locked := errors.AsType[*review.LockedError](err)
	equal(t, "locked against comparing, sampling and exporting", locked, true)
	_, err = officer.Check(t.Context(), v, nil, nil)
	_, locked = errors.AsType[*review.LockedError](err)
	equal(t, "locked against the checks", locked, true)
}

func TestAReplicaIsVerifiedOnceForEachState(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	reads := func(use func(progress func(done, total int64)) error) (didRead bool) {
		must(t, use(func(int64, int64) { didRead = true }))
		return didRead
	}
	verify := func(progress func(done, total int64)) error {
		_, err := admin.Verified(t.Context(), admin.latest(), progress)
		return err
	}
	v := admin.latest()
	check := func(over checks.Thresholds) func(func(done, total int64)) error {
		return func(progress func(done, total int64)) error {
			_, err := admin.Check(t.Context(), v, over, progress)
			return err
		}
	}
	equal(t, "the first checks read the log", reads(check(nil)), true)
	equal(t, "an export after them does", reads(verify), false)
	equal(t, "a report after them does", reads(check(nil)), false)
	equal(t, "checks with another threshold do", reads(check(checks.Thresholds{"summary-days": 9})), true)
	admin.do(newAR("Example Mortgages Ltd"))
	equal(t, "an export after a write does", reads(verify), true)
	equal(t, "the next export does", reads(verify), false)
}
