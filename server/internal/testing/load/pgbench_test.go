package load

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
)

// The bare tables have primary keys, and no other index, constraint or policy.
const bareTables = `
CREATE SCHEMA bare;
CREATE TABLE bare.heads (tenant int PRIMARY KEY, size bigint, edge bytea) WITH (fillfactor = 50);
CREATE TABLE bare.records (tenant int, id uuid, seq bigint, record jsonb, PRIMARY KEY (tenant, id));
CREATE TABLE bare.events (tenant int, seq bigint, at timestamptz, event bytea, body bytea, client bytea, PRIMARY KEY (tenant, seq));
INSERT INTO bare.heads SELECT tenant, 0 FROM generate_series(1, %d) tenant`

// The baseline writes a record, an event and a head. It writes no score, though most of the server's writes do.
const bareTransaction = `\set tenant random(1, :tenants)
BEGIN;
SELECT size FROM bare.heads WHERE tenant = :tenant FOR UPDATE \gset
INSERT INTO bare.records VALUES (:tenant, gen_random_uuid(), :size, :record);
INSERT INTO bare.events VALUES (:tenant, :size, now(), :event, :body, :client);
UPDATE bare.heads SET size = size + 1, edge = :edge WHERE tenant = :tenant;
COMMIT;
`

// A baseline is pgbench, ready to write copies of the last breach that the server wrote.
type baseline struct {
	b            *testing.B
	program, url string
	tenants      int
	// values are the script's variables, by name.
	values map[string]string
}

func newBaseline(b *testing.B, program, url string, tenants int) baseline {
	harness.Exec(b, url, fmt.Sprintf(bareTables, tenants))
	values := harness.Column[map[string]string](b, harness.Connect(b, url), `
		SELECT json_build_object('record', record::text, 'event', event, 'body', body, 'client', client, 'edge', last_hash || edge || h.mac)
		FROM breaches JOIN audit_events USING (tenant_id, seq) JOIN log_heads h USING (tenant_id) ORDER BY at DESC LIMIT 1`)[0]
	return baseline{b, program, url, tenants, values}
}

// run returns the transactions a second.
func (l baseline) run() float64 {
	args := []string{
		"--no-vacuum", "--file=-", "--jobs=2", "--protocol=simple",
		fmt.Sprint("--client=", clients), fmt.Sprint("--time=", period.Seconds()), fmt.Sprint("--define=tenants=", l.tenants),
	}
	for name, value := range l.values {
		args = append(args, "--define="+name+"='"+strings.ReplaceAll(value, "'", "''")+"'")
	}
	pgbench := exec.CommandContext(l.b.Context(), l.program, append(args, l.url)...)
	pgbench.Stdin = strings.NewReader(bareTransaction)
	output, err := pgbench.CombinedOutput()
	found := regexp.MustCompile(`tps = ([0-9.]+)`).FindSubmatch(output)
	if err != nil || found == nil {
		l.b.Fatalf("pgbench: %v\n%s", err, output)
	}
	tps, err := strconv.ParseFloat(string(found[1]), 64)
	check(l.b, err)
	return tps
}
