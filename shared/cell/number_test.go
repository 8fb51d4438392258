package cell_test

import (
	"testing"

	"example.com/counterfoil/shared/cell"
)

func TestPenceReadsUsualSpellings(t *testing.T) {
	reads(t, cell.Pence, map[int64][]string{
		123450: {
			"1234.5", "£1,234.50", "GBP 1,234.50", "1\u202f234.50 gbp", "+£1234.50", "1234.500",
			"1.2345E+3", "1234.4999999999998",
		},
		-123450:     {"-£1,234.50", "£-1,234.50", "−1234.5", "(£1,234.50)", "£ (1,234.50)", "1234.50-", "(1234.50) GBP"},
		123400:      {"1,234", "1234.", "01234"},
		30:          {"0.30000000000000004", ".3", "3E-1"},
		0:           {"0", "-0.00", "£ -", "5.5511151231257827E-17"},
		12345678912: {"123456789.12000002"},
		1 << 53:     {"90071992547409.92"},
	})
}

func TestPenceRefusesToGuessOrRound(t *testing.T) {
	refuses(t, cell.Pence, map[string][]string{
		"ambiguous":     {"1.234", "£1.500", "1,23", "1.234,56", "0,123", "12,34,567"},
		"penny":         {"0.001", "1234.567", "33.333333333333336", "90071992547409.915"},
		"not in pounds": {"$5", "5 €", "EUR 5", "-5 USD"},
		"too large":     {"90071992547409.93", "1e999"},
		"not a number":  {"--5", "(-5)", "(5", "5k", "50p", "1 2", "£", "-", "NaN", "0x10", "1/2", "5%"},
	})
}

func TestIntReadsWholeNumbersOnly(t *testing.T) {
	reads(t, cell.Int, map[int64][]string{1200: {"1,200", "1200.0", "1.2E+3", "1 200"}, -3: {"-3", "(3)"}})
	refuses(t, cell.Int, map[string][]string{"whole": {"1.5"}, "ambiguous": {"1.000", "1,2"}, "not a number": {"£5"}})
}

func TestHundredthsReadsPercentagesAsBasisPoints(t *testing.T) {
	reads(t, cell.Hundredths, map[int64][]string{1250: {"12.5%", "12.5", "12.500 %"}, 50: {"0.5"}, -100: {"-1%"}})
	refuses(t, cell.Hundredths, map[string][]string{"two decimal": {"12.345%"}, "ambiguous": {"12,5%"}})
}
