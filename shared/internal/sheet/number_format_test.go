package sheet

import (
	"math/big"
	"testing"

	"example.com/counterfoil/shared/cell"
)

// A format may make a date or a percentage of a number, or give it a currency, a side or a multiplier.
func FuzzNoOtherFormatChangesAnAmount(f *testing.F) {
	for _, seed := range []string{`#,##0.00;[Red]-#,##0.00`, `[$€-2]\ 0.00`, `0.00" Dr";0.00" Cr"`, `000000`, `[$kr-414] 0`, `0,"k"`} {
		f.Add(seed, int32(-123450))
		f.Add(seed, int32(700))
	}
	f.Fuzz(func(t *testing.T, code string, hundredths int32) {
		format := parseFormat(code)
		text, rounded := format.text(big.NewRat(int64(hundredths), 100).FloatString(2), false, false)
		amount, err := cell.Money(text, 1)
		if format.date || format.percent || err != nil {
			return // The cell is a query, and no amount.
		}
		want := int64(hundredths)
		if want < 0 && format.negativeSuffix != "" {
			want = -want
		}
		if rounded || amount.Hundredths != want {
			t.Fatalf("under %q, %d hundredths are %q, which reads as %+v", code, hundredths, text, amount)
		}
	})
}
