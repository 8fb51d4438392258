package cell_test

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// readsItsOwnResult checks that whatever read makes of s, it makes of that when written out.
func readsItsOwnResult[T comparable](t *testing.T, s string, read func(string) (T, error), write func(T) string) {
	t.Helper()
	value, err := read(s)
	if err != nil {
		return
	}
	if again, err := read(write(value)); err != nil || again != value {
		t.Errorf("%q gave %v, then %v, %v", s, value, again, err)
	}
}

func FuzzNumbersReadTheirOwnResults(f *testing.F) {
	for _, seed := range []string{"£1,234.50", "(0.30000000000000004)", "1.2E+3 GBP", "12.5%", "9007199254740992", "'1.2345E+4", "ab 12"} {
		f.Add(seed)
	}
	hundredths := func(n int64) string { return big.NewRat(n, 100).FloatString(2) }
	f.Fuzz(func(t *testing.T, s string) {
		readsItsOwnResult(t, s, cell.Pence, hundredths)
		readsItsOwnResult(t, s, cell.Hundredths, hundredths)
		readsItsOwnResult(t, s, cell.Int, func(n int64) string { return strconv.FormatInt(n, 10) })
		readsItsOwnResult(t, s, cell.Bool, strconv.FormatBool)
		// A whole number has one value, whichever column it is in.
		if whole, err := cell.Int(s); err == nil {
			if pence, err := cell.Pence(s); err == nil && max(pence-100*whole, 100*whole-pence) > 5 {
				t.Errorf("%q is %d, but %d pence", s, whole, pence)
			}
			if code, err := cell.Code(s, 0); err == nil && strings.Trim(code, "0123456789") == "" && strings.TrimLeft(code, "0") != strings.TrimLeft(fmt.Sprint(whole), "0") {
				t.Errorf("%q is %d, but the code %s", s, whole, code)
			}
		}
	})
}

func FuzzDatesReadTheirOwnResults(f *testing.F) {
	for _, seed := range []string{"4/3/24", "Mon 4th March 2024 2.30pm", "45355.5", "2024-03-04T10:00:00+01:00", "27/10/2024 01:30 BST", "Q1/25"} {
		f.Add(seed)
	}
	instant := func(s string) (time.Time, error) {
		at, err := cell.Time(s, day.London)
		return at.UTC(), err
	}
	period := func(s string) ([2]int, error) {
		year, quarter, err := cell.Quarter(s)
		return [2]int{cmp.Or(year, 2000), quarter}, err
	}
	f.Fuzz(func(t *testing.T, s string) {
		readsItsOwnResult(t, s, cell.Date, func(d time.Time) string { return d.Format(time.DateOnly) })
		readsItsOwnResult(t, s, instant, func(at time.Time) string { return at.Format(time.RFC3339Nano) })
		readsItsOwnResult(t, s, period, func(p [2]int) string { return fmt.Sprintf("%d Q%d", p[0], p[1]) })
	})
}

func FuzzMoneyReadsItsOwnResultAndAgreesWithPence(f *testing.F) {
	for _, seed := range []string{"£1,234.50 Dr", "(€12.00)", "Cr USD 3", "US$ -", "1.2E+3 kr."} {
		f.Add(seed)
	}
	money := func(s string) (cell.Amount, error) { return cell.Money(s, 1) }
	f.Fuzz(func(t *testing.T, s string) {
		readsItsOwnResult(t, s, money, func(a cell.Amount) string {
			return a.Currency + " " + big.NewRat(a.Hundredths, 100).FloatString(2) + []string{"", " Dr", " Cr"}[a.Side]
		})
		amount, moneyErr := money(s)
		if pence, err := cell.Pence(s); err == nil && (moneyErr != nil || amount.Hundredths != pence) {
			t.Errorf("%q is %d pence, but the amount %+v, %v", s, pence, amount, moneyErr)
		}
	})
}

func FuzzAnEscapedTextIsImportedAsItWas(f *testing.F) {
	for _, seed := range []string{" a\r\nb\u202e", "[U+0041]", "'=1+1", "e\u0301", `="007"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if got := cell.Unescape(cell.Text(cell.Clean(cell.Escape(s)))); got != s && utf8.ValidString(s) {
			t.Errorf("%+q is escaped as %+q, and comes back as %+q", s, cell.Escape(s), got)
		}
	})
}
