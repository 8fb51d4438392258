package load

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
)

const importSize = 49 << 20

// BenchmarkImportMemory reports the server's peak memory over an import of 49 MiB, and over the same file again,
// which adds nothing. The client streams the file from disk, so the memory is the server's own.
func BenchmarkImportMemory(b *testing.B) {
	aware := time.Now().Add(-time.Hour).UTC().Format(time.RFC3339)
	breachRow := func(ar uuid.UUID, n int) string {
		return fmt.Sprintf(`{"arId":%q,"title":"Late disclosure %d","category":"disclosure","severity":"minor",`+
			`"customerImpact":"none","awareAt":%q,"description":"PADDING"}`, ar, n, aware)
	}
	ledgerRow := func(ar uuid.UUID, n int) string {
		return fmt.Sprintf(`{"arId":%q,"kind":"commission","date":"2024-03-04","txId":"T%d","pence":500,`+
			`"note":"PADDING"}`, ar, n)
	}
	for _, shape := range []struct {
		route string
		rows  int
		row   func(uuid.UUID, int) string
	}{{"breaches", api.MaxImportRecords, breachRow}, {"ledger", api.MaxImportRows, ledgerRow}} {
		b.Run(fmt.Sprintf("%s=%d", shape.route, shape.rows), func(b *testing.B) {
			s, _ := start(b)
			f := newFirm(b, s, "example", 200)
			path := writeImport(b, shape.rows, func(n int) string { return shape.row(f.ars[n%len(f.ars)].ID, n) })
			resetPeakMemory(b)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(peakMemory(b), "idle-MB")
			for i, name := range []string{"first", "again"} {
				resetPeakMemory(b)
				began := time.Now()
				if got := f.send(b, s, shape.route, path); got.Skipped != i*shape.rows {
					b.Fatalf("the %s import gave %+v", name, got)
				}
				b.ReportMetric(time.Since(began).Seconds(), name+"-s")
				b.ReportMetric(peakMemory(b), name+"-MB")
			}
		})
	}
}

// writeImport returns the path of a request whose rows are padded to fill importSize.
func writeImport(b *testing.B, rows int, row func(int) string) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "import.json"))
	check(b, err)
	out := bufio.NewWriter(file)
	separator := `{"source":"history.csv","records":[`
	for n := range rows {
		text := row(n)
		padding := strings.Repeat("x", importSize/rows-len(text)+len("PADDING"))
		fmt.Fprint(out, separator, strings.Replace(text, "PADDING", padding, 1))
		separator = ","
	}
	fmt.Fprint(out, "]}")
	check(b, out.Flush())
	check(b, file.Close())
	return file.Name()
}

func (f firm) send(b *testing.B, s *harness.Server, route, path string) api.Imported {
	file, err := os.Open(path)
	check(b, err)
	defer file.Close()
	reply := f.Do(http.MethodPost, "/api/"+route+"/import", io.NopCloser(file),
		api.HeaderStepUp, f.stepUpFor(b, s, "", uuid.Nil))
	return harness.Decode[api.Imported](reply.Want(http.StatusOK))
}
