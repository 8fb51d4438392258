package command_test

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/sync/pack"
)

func saved(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "saved")
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func encrypted(t *testing.T, plain []byte, passphrase string, recipients ...string) string {
	var sealed bytes.Buffer
	w, err := pack.Encrypt(&sealed, passphrase, recipients)
	check(t, err)
	_, err = w.Write(plain)
	check(t, err)
	check(t, w.Close())
	return saved(t, sealed.Bytes())
}

func TestAFirmIsRestoredFromAnEncryptedPack(t *testing.T) {
	t.Parallel()
	d := harness.NewDatabase(t)
	s := harness.StartOn(t, d)
	firm := s.NewFirm("example")
	plain := firm.Admin.SignIn().Post("/api/audit/export", nil).Want(http.StatusOK).Content
	s.Stop()
	// Each restore is into a new database, beside the old key folder.
	elsewhere := func() operator {
		blank := harness.NewDatabase(t)
		blank.Config.Keys, blank.Config.Instance = d.Config.Keys, d.Config.Instance
		return operator{blank, t}
	}
	restoring := func(more ...string) []string {
		return append([]string{"restore", "example", "--key", firm.Key.String(), "--pack"}, more...)
	}

	identity, err := age.GenerateX25519Identity()
	check(t, err)
	another, err := age.GenerateX25519Identity()
	check(t, err)
	o, file := elsewhere(), encrypted(t, plain, "", identity.Recipient().String())
	o.run(2, "encrypted", restoring(file, "--identity", saved(t, []byte(another.String())))...)
	o.run(0, "example: intact", restoring(file, "--identity", saved(t, []byte(identity.String())))...)

	o, file = elsewhere(), encrypted(t, plain, "an example phrase")
	o.run(2, "set COUNTERFOIL_PASSPHRASE", restoring(file)...)
	cmd := o.command(restoring(file)...)
	cmd.Env = append(cmd.Env, "COUNTERFOIL_PASSPHRASE=an example phrase")
	if said, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(said), "example: intact") {
		t.Errorf("%v: %s", err, said)
	}
}
