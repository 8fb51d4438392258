package load

import (
	"fmt"
	"testing"
)

// BenchmarkLedgerImport imports one AR's ledger, in which every other row is a reversal.
// The time for each row should not grow with their number.
func BenchmarkLedgerImport(b *testing.B) {
	s, _ := start(b)
	firms := 0
	for _, size := range []int{2_000, 20_000} {
		b.Run(fmt.Sprint("rows=", size), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				firms++
				f := newFirm(b, s, fmt.Sprint("example-", firms), 1)
				var rows []string
				for i := range size / 2 {
					row := fmt.Sprintf(`{"arId":%q,"kind":"regulated-revenue","date":"2024-03-04",`, f.ars[0].ID)
					rows = append(rows, fmt.Sprintf(`%s"txId":"T%d","pence":500}`, row, i),
						fmt.Sprintf(`%s"txId":"R%d","pence":-500,"reverses":"T%[2]d"}`, row, i))
				}
				b.StartTimer()
				f.bringIn("ledger", rows)
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*size), "µs/row")
		})
	}
}
