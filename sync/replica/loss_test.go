package replica_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

func TestAnAcceptedLossExcusesTheAbsenceOfOnlyTheFilesThatItNames(t *testing.T) {
	l, id := logtest.New(t, time.Now().Add(-time.Hour)), uuid.New()
	gone := evidence.Attachment{Name: "gone.txt", SHA256: evidence.Sum([]byte("gone")), Size: 4}
	l.Add(evidence.Event{Action: "breach.attach", SubjectType: "breach", SubjectID: id}, "", fmt.Sprintf(
		`{"id":%q,"attachments":[{"name":"gone.txt","sha256":%q,"size":4},{"name":"kept.txt","sha256":%q,"size":4}]}`,
		id, gone.SHA256, evidence.Sum([]byte("kept"))))
	loss := l.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()},
		fmt.Sprintf(`{"attachments":[%q],"reason":"Disk failure"}`, gone.SHA256), "")

	r, err := replica.CreateIn(t.TempDir(), "example passphrase", l.Key, replica.Settings{AcceptLoss: []int64{loss}})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	take := func(files ...string) (verified, synced error) {
		p, err := pack.Open(l.Pack(files...), pack.Unlock{})
		if err != nil {
			t.Fatal(err)
		}
		defer p.Close()
		_, verified = p.Verify(t.Context(), l.Key, evidence.Options{AcceptLoss: []int64{loss}}, nil)
		return verified, r.Sync(t.Context(), replica.FromPack(p), nil)
	}
	if verified, synced := take(); verified == nil || synced == nil {
		t.Errorf("with a file missing that the loss does not name: got %v and %v", verified, synced)
	}
	if err := errors.Join(take("kept")); err != nil {
		t.Fatal(err)
	}
	if _, err := r.Log().Attachment(gone); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("opening the lost file: got %v", err)
	}
	if err := errors.Join(r.Check(t.Context(), nil), r.WritePack(t.Context(), io.Discard)); err != nil {
		t.Error(err)
	}
}
