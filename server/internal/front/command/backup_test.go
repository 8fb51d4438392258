package command_test

import (
	"archive/zip"
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const letter = "Dear Example Officer"

// attachLetter returns the path of an attachment to a new breach.
func attachLetter(s *harness.Server, admin *harness.Client) string {
	ar := harness.Create[*record.AR](admin, `{"legalName":"Example Tab\\t Ltd","type":"AR"}`)
	b := harness.Create[*record.Breach](admin, `{"arId":%q,"title":"Fee not disclosed","category":"conduct",
		"severity":"minor","customerImpact":"none","awareAt":%q}`, ar.ID, record.At(s.Now()))
	b = harness.Decode[*record.Breach](admin.Post(harness.Path(b)+"/attachments?name=letter.txt",
		strings.NewReader(letter), "If-Match", b.ETag()).Want(http.StatusOK))
	return harness.Path(b) + "/attachments/" + b.Attachments[0].SHA256.String()
}

// contents describes a database's guards, and the rows of each table that a restore leaves as it was.
func contents(t *testing.T, d *harness.Database) []string {
	conn := harness.Connect(t, d.SuperuserURL)
	all := harness.Column[string](t, conn, `SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid))
		FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1`)
	for _, table := range append(harness.TablesWith(t, conn, "tenant_id"), "control.operators", "control.acts") {
		if !slices.Contains([]string{"sessions", "stops", "integrity_checks"}, table) {
			all = append(all, harness.Column[string](t, conn, `SELECT t::text FROM `+table+` t ORDER BY 1`)...)
		}
	}
	return all
}

func TestABackupComesBackWholeAndStopped(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	firm, _ := s.NewFirm("example"), s.NewFirm("rival")
	admin := firm.Admin.SignIn()
	attachment := attachLetter(s, admin)
	firm.RotateKey()
	old, dir := operator{s.Database, t}, filepath.Join(t.TempDir(), "monday")
	old.run(0, "example-root", "operator", "bootstrap", "example-root")
	old.run(0, "Firms: 2.", "backup", dir)
	old.run(2, "a new folder", "backup", dir)
	old.run(2, "only into an empty one", "restore-backup", dir)

	o := operator{harness.EmptyDatabase(t), t}
	o.run(0, "resume-writes rival", "restore-backup", dir)
	if got, want := contents(t, o.Database), contents(t, s.Database); !slices.Equal(got, want) {
		t.Errorf("restored\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	o.run(2, "writes are stopped", "hold", "set", "example", "--reason", "An enquiry.")
	o.run(0, "takes writes again", "resume-writes", "example")
	o.run(0, `"stopped":true`, "check", "rival", "--json")

	restored := harness.StartOn(t, o.Database, func(c *app.Config) { c.Now = s.Now })
	admin.At(restored.URL).Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	session := s.Stranger().At(restored.URL)
	session.Cookie = session.Do(http.MethodPost, "/api/auth/session", firm.Admin.Credentials()).
		Want(http.StatusOK).Cookies()[0].Value
	if got := session.Get(attachment).Want(http.StatusOK).Content; string(got) != letter {
		t.Errorf("the attachment is %q", got)
	}
	o.run(0, "now stopped: 2", "stop-writes")
	o.run(2, "writes are stopped", "hold", "set", "example", "--reason", "An enquiry.")
}

func TestABackupTakenDuringWritesIsConsistent(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	admin := s.NewFirm("example").Admin.SignIn()
	dir := filepath.Join(t.TempDir(), "busy")
	backup := operator{s.Database, t}.command("backup", dir)
	ended := make(chan error, 1)
	go func() { ended <- backup.Run() }()
	for i := 0; len(ended) == 0; i++ {
		harness.Create[*record.AR](admin, `{"legalName":"Example %d Ltd","type":"IAR"}`, i)
		admin.Get("/api/sync/checkpoint").Want(http.StatusOK)
	}
	check(t, <-ended)
	o := operator{harness.EmptyDatabase(t), t}
	o.run(0, "example: intact", "restore-backup", dir)
	o.run(0, "takes writes again", "resume-writes", "example")
}

// spoil changes one byte of a file within an archive.
func spoil(t *testing.T, whole []byte, prefix string) []byte {
	archive, err := zip.NewReader(bytes.NewReader(whole), int64(len(whole)))
	check(t, err)
	file := archive.File[slices.IndexFunc(archive.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, prefix) })]
	start, err := file.DataOffset()
	check(t, err)
	spoilt := slices.Clone(whole)
	spoilt[start+int64(file.CompressedSize64)/2] ^= 1
	return spoilt
}

func TestABadBackupIsRefusedAndAGoodOneCanFollow(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	attachLetter(s, s.NewFirm("example").Admin.SignIn())
	take := func(d *harness.Database) (data, keys []byte) {
		dir := filepath.Join(t.TempDir(), "backup")
		operator{d, t}.run(0, "Saved", "backup", dir)
		data, err := os.ReadFile(filepath.Join(dir, "data.zip"))
		check(t, err)
		keys, err = os.ReadFile(filepath.Join(dir, "keys.zip"))
		check(t, err)
		return data, keys
	}
	data, keys := take(s.Database)
	_, otherKeys := take(harness.NewDatabase(t))

	o := operator{harness.EmptyDatabase(t), t}
	restore := func(exitCode int, says string, data, keys []byte, more ...string) {
		t.Helper()
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, "data.zip"), data, 0o600))
		if keys != nil {
			check(t, os.WriteFile(filepath.Join(dir, "keys.zip"), keys, 0o600))
		}
		o.run(exitCode, says, append([]string{"restore-backup", dir}, more...)...)
	}
	restore(2, "not a valid zip", data[:len(data)/2], keys)
	restore(2, "is not a backup's", keys, keys)
	restore(2, "read the backup's keys.zip", data, nil)
	restore(2, "from another server", data, otherKeys)
	restore(2, "keys.zip is damaged", data, spoil(t, keys, "master.key"))
	restore(2, "another master key", data, keys, "--keys", harness.NewDatabase(t).Config.Keys)
	restore(2, "checksum", spoil(t, data, "attachments/"), keys)
	restore(2, "no rows were restored", spoil(t, data, "tables/public.users"), keys)
	restore(0, "example: intact", data, nil) // The key folder is in place by now.
}
