//go:build unix

package command_test

import (
	"archive/zip"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/testing/tools"
	"example.com/counterfoil/shared/evidence"
)

// restoreDump puts what pg_dump wrote in place of a database that has a cluster of its own.
func (o operator) restoreDump(cluster *localpg.Cluster, dump string) {
	harness.Empty(o.t, cluster)
	o.tool(cluster.Program("pg_restore"), "--exit-on-error", "--dbname", o.SuperuserURL, dump)
}

// tool runs another program than the server, with the server's settings.
func (o operator) tool(program string, args ...string) string {
	o.t.Helper()
	command := exec.CommandContext(o.t.Context(), program, args...)
	command.Env = o.command().Env
	output, err := command.CombinedOutput()
	if err != nil {
		o.t.Fatalf("%s %v: %v\n%s", filepath.Base(program), args, err, output)
	}
	return string(output)
}

// firstReleases returns the operator of the database and folders that release 0.1 stored.
func firstReleases(t *testing.T, d *harness.Database, cluster *localpg.Cluster) operator {
	const frozen = "../../testing/frozen/testdata/0.1.0/"
	o, dir := operator{d, t}, t.TempDir()
	o.restoreDump(cluster, frozen+"database.dump")
	folders, err := zip.OpenReader(frozen + "folders.zip")
	check(t, err)
	check(t, errors.Join(os.CopyFS(dir, folders), folders.Close()))
	d.Config.Keys, d.Config.Files = filepath.Join(dir, "keys"), filepath.Join(dir, "attachments")
	return o
}

func TestWhatTheFirstReleasesServerBackedUpIsRestoredWhole(t *testing.T) {
	t.Parallel()
	first := tools.Path(t, "0.1.0/counterfoil-server", "releases")
	database, postgres := ownPostgres(t)
	o, dump := firstReleases(t, database, postgres.Cluster), filepath.Join(t.TempDir(), "dump")
	keys := map[string]string{}
	o.tool(first, creating("second", "990002")...)
	for _, slug := range []string{"example", "second"} {
		key, err := evidence.FindKey([]byte(o.tool(first, "tenant", "key", slug)))
		check(t, err)
		keys[slug] = key.String()
		o.tool(first, "hold", "set", slug, "--reason", "An enquiry.")
	}
	o.tool(first, "check") // This brings the durable copy up to date.
	o.tool(postgres.Program("pg_dump"), "--format=custom", "--file", dump, o.SuperuserURL)
	logs := func() []string {
		return harness.Column[string](t, harness.Connect(t, o.SuperuserURL),
			`SELECT concat_ws(' ', tenant_id, seq, event, body) FROM audit_events`)
	}
	before := logs()
	mustBeWhole := func(from string) {
		o.run(0, "second: intact", "check")
		now := logs()
		if lost := slices.DeleteFunc(slices.Clone(before), func(e string) bool { return slices.Contains(now, e) }); len(lost) > 0 {
			t.Errorf("from %s, %d of %d entries are lost or changed", from, len(lost), len(before))
		}
	}

	o.restoreDump(postgres.Cluster, dump)
	o.run(0, "up to date", "migrate")
	mustBeWhole("the dump")

	harness.Empty(t, postgres.Cluster)
	o.run(0, "up to date", "migrate")
	for slug, key := range keys {
		o.run(0, "", "restore", slug, "--key", key)
	}
	mustBeWhole("the durable copy")
}

func TestAnUpgradeFromTheFirstReleaseSurvivesKillsAndASecondMigrator(t *testing.T) {
	t.Parallel()
	database, postgres := ownPostgres(t)
	want := harness.Column[string](t, harness.Connect(t, database.SuperuserURL), schema)

	o := firstReleases(t, database, postgres.Cluster)
	crashes := false
	o.migrateDespite(want, true, func(migrate *os.Process) {
		if crashes = !crashes; crashes {
			postgres.crash()
		} else {
			_ = migrate.Kill() // It may have finished.
		}
	})
	o.run(0, "example: intact", "check", "example")

	o = firstReleases(t, database, postgres.Cluster)
	var said strings.Builder
	other := o.command("migrate")
	other.Stdout, other.Stderr = &said, &said
	check(t, other.Start())
	own := o.run(0, "up to date", "migrate")
	if err := other.Wait(); err != nil || strings.Count(own+said.String(), "(0 migrations applied)") != 1 {
		t.Errorf("of two at once, one must do all the work: %v\n%s%s", err, own, &said)
	}
	o.run(0, "example: intact", "check", "example")
}
