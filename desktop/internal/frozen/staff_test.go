package frozen

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// freezeStaff stores an admin's replica, with their own key, a proposal, and a write whose reply never came.
// It gives the log a record of each kind that release 0.1 lacked, too.
func (f *firm) freezeStaff(folder frozentest.Folder, now func() time.Time) {
	t := f.t
	f.AddUser(record.Admin, uuid.Nil)
	w := f.enrol(f.Admin, folder.Path("staff"), now)
	do := func(write review.Write) record.Record {
		receipt, err := w.Do(t.Context(), write, typed(f.Admin))
		check(t, err)
		return receipt.Record
	}
	create := func(kind *record.Kind, format string, args ...any) review.Write {
		return review.Act(kind.Action(record.Create), nil, fmt.Appendf(nil, format, args...))
	}
	v, err := w.View("")
	check(t, err)
	ar, breach := view.All[*record.AR](v, uuid.Nil)[0], view.All[*record.Breach](v, uuid.Nil)[0]
	do(create(record.Notices, `{"breachId":%q,"regulator":"ICO","sentAt":%q}`, breach.ID, breach.AwareAt))
	do(create(record.Approvals, `{"type":"self-assessment","title":"Our year"}`))
	do(create(record.ActionItems, `{"arId":%q,"title":"Retrain","dueOn":"2010-08-31"}`, ar.ID))
	do(create(record.Addenda, `{"subjectType":"ar","subjectId":%q,"text":"An afterthought."}`, ar.ID))
	do(create(record.Agreements, `{"arId":%q,"from":"2010-01-01"}`, ar.ID))
	do(create(record.People, `{"arId":%q,"name":"Example Adviser","function":"CF30","startedOn":"2010-01-06"}`, ar.ID))
	do(review.Act(record.Firms.Action(record.RequireSecondSigner), v.Firm(), []byte(`{"secondSigner":["ar.terminate"]}`)))
	do(review.Propose(record.ARs.Action("terminate"), ar, []byte(`{"reason":"It ceased trading."}`)))

	lost, write := errors.New("the battery is flat"), create(record.Controls, `{"title":"A second pair of eyes"}`)
	send := write.Send
	write.Send = func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		_, err := send(ctx, c, by)
		return client.Receipt{}, errors.Join(err, lost)
	}
	if _, err := w.Do(t.Context(), write, typed(f.Admin)); err.Error() != lost.Error() {
		t.Fatal(err)
	}
	folder.Save("staff.json", readStaff(t, w))
	check(t, w.Close())
}

// A signing is what a replica knows of its owner's keys, beside its holding.
type signing struct {
	holding
	// Here are the fingerprints of the keys that this computer holds, and Signed counts the acts that they cover.
	Here   []string `json:"here"`
	Signed int64    `json:"signed"`
}

func readStaff(t *testing.T, w *review.Review) signing {
	s := signing{holding: readReplica(t, w)}
	v, err := w.View("")
	check(t, err)
	keys, err := w.Keys(v, s.Settings.Account.UserID)
	check(t, err)
	for _, key := range keys {
		if key.Here {
			s.Here = append(s.Here, key.Key.Fingerprint())
		}
	}
	report, err := w.VerifyAndAudit(t.Context(), nil)
	check(t, err)
	if s.Signed = report.Signed; s.Here == nil || s.Signed == 0 || report.Findings != nil {
		t.Errorf("this computer has the keys %v, and the countersignatures are %+v", s.Here, report)
	}
	return s
}

func TestEachReleasesStaffReplicaKeepsItsKeyAndItsSignatures(t *testing.T) {
	t.Parallel()
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		if isFirst(t) {
			t.Skip("its users had no keys")
		}
		w, err := review.Open(folder.Path("staff"), passphrase)
		check(t, err)
		defer w.Close()
		synced := w.Replica.State().SyncedAt
		w.Replica.Now = func() time.Time { return synced } // A staff replica locks if it is left.
		check(t, w.Replica.Check(t.Context(), nil))
		folder.Kept("staff.json", readStaff(t, w))
		// This reads the saved request and the progress, and writes the progress again.
		check(t, w.DismissAlarm(t.Context()))
	})
}
