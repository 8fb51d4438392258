package importer

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const largeRows = 200_000

func largeLedger() (rows [][]string) {
	rows = append(rows, []string{"AR", "Transaction", "Kind", "Amount", "Date", "Policy", "Adviser", "Narrative"})
	for i := range largeRows {
		rows = append(rows, []string{register[i%3].LegalName, fmt.Sprintf("TX-%07d", i), "Commission", fmt.Sprintf("%d.%02d", 1+i%900, i%100),
			fmt.Sprintf("%02d/%02d/2025", 1+i%28, 1+i%12), fmt.Sprint("P-", i), fmt.Sprint("Desk ", i%40), "Renewal of a policy"})
	}
	return rows
}

func benchmarkTake(b *testing.B, file Source) {
	for b.Loop() {
		if taken := survey(b, nil, file)[0].Take(register, now); len(taken.Entries) != largeRows {
			b.Fatalf("got %d records", len(taken.Entries))
		}
	}
}

func BenchmarkTakeALargeCSV(b *testing.B) {
	var text strings.Builder
	if err := csv.NewWriter(&text).WriteAll(largeLedger()); err != nil {
		b.Fatal(err)
	}
	benchmarkTake(b, source("ledger.csv", text.String()))
}

func BenchmarkTakeALargeWorkbook(b *testing.B) {
	book := excelize.NewFile()
	defer book.Close()
	stream, err := book.NewStreamWriter("Sheet1")
	for i, row := range largeLedger() {
		cells := make([]any, len(row))
		for j, text := range row {
			cells[j] = text
		}
		if err == nil {
			err = stream.SetRow(fmt.Sprint("A", i+1), cells)
		}
	}
	var saved strings.Builder
	if err != nil || stream.Flush() != nil || book.Write(&saved) != nil {
		b.Fatal("the workbook could not be written", err)
	}
	benchmarkTake(b, source("ledger.xlsx", saved.String()))
}
