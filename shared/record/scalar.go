package record

import (
	"fmt"
	"strings"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// Time is an instant to the microsecond, written as an event's time is.
type Time struct{ t time.Time }

// At returns t as a record holds it.
func At(t time.Time) Time { return Time{t.UTC().Truncate(time.Microsecond)} }

// Time returns the instant.
func (t Time) Time() time.Time { return t.t }

// IsZero reports whether the time is unknown.
func (t Time) IsZero() bool { return t.t.IsZero() }

// Date returns the date in London, or the empty date if the time is unknown.
func (t Time) Date() day.Date {
	if t.IsZero() {
		return ""
	}
	return day.Of(t.t)
}

func (t Time) String() string { return t.t.Format(evidence.TimeLayout) }

// MarshalText implements [encoding.TextMarshaler].
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads any RFC 3339 time.
func (t *Time) UnmarshalText(text []byte) error { return t.parse(string(text)) }

func (t *Time) parse(text string) error {
	parsed, err := time.Parse(time.RFC3339, text)
	if year := parsed.UTC().Year(); err != nil || year < 1 || year > 9999 {
		return fmt.Errorf("%.40q is not a time such as 2026-01-31T09:30:00Z", text)
	}
	*t = At(parsed)
	return nil
}

// Pence is an amount of money.
type Pence int64

// String writes the amount in pounds, as in "£1,234.50".
func (p Pence) String() string {
	if p < 0 {
		return fmt.Sprintf("-£%s.%02d", evidence.Number(-int64(p/100)), -int64(p%100)) // -p may overflow.
	}
	return fmt.Sprintf("£%s.%02d", evidence.Number(int64(p/100)), int64(p%100))
}

// Sterling is the currency of any amount that names no other.
const Sterling = "GBP"

// In writes the amount as hundredths of a currency, as in "1,234.50 EUR".
func (p Pence) In(currency string) string {
	if currency == Sterling || currency == "" {
		return p.String()
	}
	return strings.Replace(p.String(), "£", "", 1) + " " + currency
}

// BasisPoints is a fraction, in ten-thousandths.
type BasisPoints int64

// Whole is 100%.
const Whole BasisPoints = 10000

// String writes the fraction as a percentage, as in "12.5%".
func (b BasisPoints) String() string { return fmt.Sprintf("%g%%", float64(b)/100) }
