package recovery_test

import (
	"bytes"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantError(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want an error that says %q", err, words)
	}
}

// A firm has an AR, and a breach with a letter attached.
type firm struct {
	*harness.Server
	*harness.Firm
	t      *testing.T
	admin  *harness.Client
	ar     *record.AR
	breach *record.Breach
}

const letter = "Dear Example Officer"

func newFirm(t *testing.T, configure ...func(*app.Config)) *firm {
	if configure == nil {
		t.Parallel()
	}
	return populate(t, harness.Start(t, configure...))
}

func populate(t *testing.T, s *harness.Server) *firm {
	f := &firm{Server: s, Firm: s.NewFirm("example"), t: t}
	f.admin = f.Admin.SignIn()
	f.ar = harness.Change(f.admin, f.newAR(), "activate", "{}")
	b := harness.Create[*record.Breach](f.admin,
		`{"arId":%q,"title":"Fee not disclosed","category":"conduct","severity":"minor","customerImpact":"none","awareAt":%q}`, f.ar.ID, record.At(f.Now()))
	f.breach = harness.Decode[*record.Breach](f.admin.Post(harness.Path(b)+"/attachments?name=letter.txt",
		strings.NewReader(letter), "If-Match", b.ETag()).Want(http.StatusOK))
	return f
}

func (f *firm) newAR() *record.AR {
	return harness.Create[*record.AR](f.admin, `{"legalName":"Example Advisers Ltd","type":"AR"}`)
}

func (f *firm) erase(a harness.Account) {
	harness.Change(f.admin, harness.Fetch[*record.User](f.admin, a.ID), record.OffBoard, "{}")
	harness.Change(f.admin, harness.Fetch[*record.Profile](f.admin, a.ID), record.Erase, "{}")
}

// restore restores, and then wants the integrity check to pass.
func (f *firm) restore(source recovery.Source, options ...func(*recovery.Request)) recovery.Restored {
	f.t.Helper()
	done, err := f.Restore(source, options...)
	check(f.t, err)
	equal(f.t, "findings", f.Check(), "")
	return done
}

func (f *firm) wantNoWrites() {
	f.t.Helper()
	equal(f.t, "a write", refusal.Of(f.Daily(f.t.Context(), f.ID)).Code, refusal.LogIntegrity)
}

func (f *firm) logHolds(text string) (found bool) {
	for _, entry := range f.Log() {
		found = found || bytes.Contains(entry.AppendLines(nil), []byte(text))
	}
	return found
}

func (f *firm) copyHolds(store, text string) (found bool) {
	check(f.t, filepath.WalkDir(filepath.Join(f.CopyDir(), store), func(path string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		found = found || bytes.Contains(content, []byte(text))
		return err
	}))
	return found
}
