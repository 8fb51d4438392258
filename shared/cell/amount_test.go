package cell_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/counterfoil/shared/cell"
)

func TestMoneyKeepsItsCurrencyAndSide(t *testing.T) {
	for text, want := range map[string]cell.Amount{
		"1,500.00 CR": {150000, "", cell.Credit}, "Dr. £12": {1200, "GBP", cell.Debit}, "(€12.50)": {-1250, "EUR", cell.NoSide},
		"12 zł": {1200, "PLN", cell.NoSide}, "AED -5": {-500, "AED", cell.NoSide}, "$5": {500, "$", cell.NoSide},
		"£5 GBP": {500, "GBP", cell.NoSide}, "£ -": {0, "GBP", cell.NoSide}, "1.2E+3": {120000, "", cell.NoSide},
	} {
		if got, err := cell.Money(text, 1); got != want || err != nil {
			t.Errorf("%q gave %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1.234", "£5 EUR", "5 Dr Cr", "5k", "5 each", "£", "1 EUR 000"} {
		if got, err := cell.Money(text, 1); err == nil {
			t.Errorf("%q gave %+v", text, got)
		}
	}
	if got, err := cell.Money("1.234", 1_000_000); got.Hundredths != 123_400_000 || err != nil {
		t.Errorf("1.234 million gave %+v, %v", got, err)
	}
}

func TestATimeInUTCIsOnItsDayInLondon(t *testing.T) {
	for text, want := range map[string]string{
		"2025-06-30T23:00:00Z": "2025-07-01", "2025-06-30 23:00:00+00": "2025-07-01", "2025-12-31T23:00:00Z": "2025-12-31",
		"2025-06-30T22:59:59Z": "2025-06-30", "2025-06-30 23:00": "2025-06-30", "2025-06-30T00:00:00+02:00": "2025-06-30",
	} {
		if got, err := cell.Date(text); got.Format(time.DateOnly) != want || err != nil {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
}

func TestAnOffsetMayFollowAZonesName(t *testing.T) {
	want := time.Date(2025, time.June, 3, 13, 30, 0, 0, time.UTC)
	for _, text := range []string{
		"2025/06/03 2:30:00 PM GMT+1", "3/6/2025 19:00 UTC+5:30", "Tue Jun 03 2025 14:30:00 GMT+0100 (British Summer Time)",
	} {
		if got, err := cell.Time(text, nil); !got.Equal(want) || err != nil {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	if got, err := cell.Time("3/6/2025 9.30-5", nil); err == nil {
		t.Errorf("office hours gave %v", got)
	}
}

func TestEscapedTextSurvivesBeingTidied(t *testing.T) {
	pieces := []string{"a", "e", "\u0301", "\u212b", " ", "\n", "\r", "\u202a", "\u200b", "'", "=", `"`, "1", "[", "[U+202A]", "U+0041]", "\u1100", "\u1161"}
	rapid.Check(t, func(t *rapid.T) {
		text := ""
		for _, piece := range rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces") {
			text += piece
		}
		if got := cell.Unescape(cell.Text(cell.Clean(cell.Escape(text)))); got != text {
			t.Fatalf("%q came back as %q", text, got)
		}
	})
}
