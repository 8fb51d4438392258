package document

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A Tone colours a cell or a callout. Colour is lost in CSV, in Markdown and
// on many printers, so the words must carry the meaning too.
type Tone uint8

// The tones.
const (
	Neutral Tone = iota
	Good
	Warn
	Bad
)

type cellKind uint8

const (
	textCell cellKind = iota
	intCell
	penceCell
	hundredthsCell
	decimalCell
	dateCell
	timeCell
)

// A Cell is one typed value in a table. The zero Cell is empty.
type Cell struct {
	kind cellKind
	tone Tone
	text string // the text, or a number's plain digits
	at   time.Time
}

// Text is a cell that stays text, whatever it looks like.
func Text(s string) Cell { return Cell{text: s} }

// Toned is coloured text.
func Toned(s string, tone Tone) Cell { return Cell{text: s, tone: tone} }

// Int is a count, shown as 1,234. Use [Text] for a year or a code.
func Int[N ~int | ~int64](n N) Cell {
	return Cell{kind: intCell, text: strconv.FormatInt(int64(n), 10)}
}

// Pence is an amount of money, shown as £1,234.50.
func Pence[N ~int | ~int64](n N) Cell {
	sign, size := "", uint64(n)
	if n < 0 {
		sign, size = "-", -size
	}
	return Cell{kind: penceCell, text: fmt.Sprintf("%s%d.%02d", sign, size/100, size%100)}
}

// Hundredths is an amount in another currency, shown as 1,234.50.
func Hundredths[N ~int | ~int64](n N) Cell { return Cell{kind: hundredthsCell, text: Pence(n).text} }

// Date is the day of t in its own zone. The zero time gives an empty cell.
func Date(t time.Time) Cell {
	if t.IsZero() {
		return Cell{}
	}
	year, month, day := t.Date()
	return Cell{kind: dateCell, at: time.Date(year, month, day, 0, 0, 0, 0, time.UTC)}
}

// Time is t, shown to the second in its own zone. The zero time gives an
// empty cell.
func Time(t time.Time) Cell {
	if t.IsZero() {
		return Cell{}
	}
	return Cell{kind: timeCell, at: t}
}

func decimal(value float64) Cell {
	return Cell{kind: decimalCell, text: strconv.FormatFloat(value, 'f', -1, 64)}
}

// String returns the cell as a UK reader expects it, for use in a sentence or
// a [Fact].
func (c Cell) String() string {
	switch c.kind {
	case intCell, hundredthsCell, decimalCell:
		return grouped("", c.text)
	case penceCell:
		return grouped("£", c.text)
	case dateCell:
		return c.at.Format("2 Jan 2006")
	case timeCell:
		return c.at.Format("2 Jan 2006 15:04:05 ") + zoneName(c.at)
	}
	return c.text
}

// plain returns the cell as another program expects it.
func (c Cell) plain() string {
	switch c.kind {
	case dateCell:
		return c.at.Format(time.DateOnly)
	case timeCell:
		return c.at.Format(time.RFC3339Nano)
	}
	return c.text
}

// grouped adds a currency symbol and thousands separators to plain digits.
func grouped(symbol, number string) string {
	digits, negative := strings.CutPrefix(number, "-")
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if negative {
		return "-" + symbol + digits
	}
	return symbol + digits
}

var zoneAbbreviation = regexp.MustCompile(`^[A-Za-z]{2,6}$`)

// zoneName is "BST" or, for a zone with no usual name, "+01:00".
func zoneName(t time.Time) string {
	if name, _ := t.Zone(); zoneAbbreviation.MatchString(name) {
		return name
	}
	return t.Format("-07:00")
}
