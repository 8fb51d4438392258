package sheet

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/counterfoil/shared/cell"
)

// A numberFormat is the part of a cell's format that changes what its number means.
type numberFormat struct {
	date     bool
	percent  bool
	digits   int    // to pad to with zeros
	decimals int    // that it shows; 0 also for General
	currency string // as [cell.Currency] gives it
	// suffix follows a number: Dr, Cr, or a multiplier such as k. If there is a
	// negativeSuffix, it stands in for a minus sign.
	suffix, negativeSuffix string
}

var (
	// Quoted and escaped text, padding, colours, conditions and locales.
	decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	elapsed    = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
	// In [$€-2] and [$-809], the first dollar sign only opens the bracket.
	bracketedCurrency = regexp.MustCompile(`\[\$([^\]-]+)(?:-([^\]]*))?\]`)
	shownWord         = regexp.MustCompile(`\pL*\p{Sc}|\pL+`)
	decimalPlaces     = regexp.MustCompile(`\.([0#?]+)`)
)

// kronor tells the currencies that are written "kr" by the format's locale.
var kronor = map[string]string{
	"406": "DKK", "40f": "ISK", "414": "NOK", "814": "NOK", "41d": "SEK",
	"da-dk": "DKK", "is-is": "ISK", "nb-no": "NOK", "nn-no": "NOK", "sv-se": "SEK",
}

func parseFormat(code string) numberFormat {
	bare, _, _ := strings.Cut(strings.ToLower(decoration.ReplaceAllString(code, "")), ";")
	f := numberFormat{
		date:    strings.ContainsAny(bare, "dmyhs") && !elapsed.MatchString(code),
		percent: strings.Contains(bare, "%"),
	}
	if strings.Trim(bare, "0") == "" {
		f.digits = len(bare)
	}
	if m := decimalPlaces.FindStringSubmatch(bare); m != nil && !strings.HasSuffix(strings.TrimSpace(bare), ",") {
		f.decimals = len(m[1]) // A last comma would show thousands.
	}
	positive, negative, _ := strings.Cut(shownText(code), ";")
	negative, _, _ = strings.Cut(negative, ";")
	f.currency, f.suffix = meaningOf(positive)
	if _, suffix := meaningOf(negative); cell.SideOf(suffix) != cell.NoSide {
		f.negativeSuffix = suffix
	}
	if m := bracketedCurrency.FindStringSubmatch(code); m != nil {
		f.currency = cell.Currency(m[1])
		if code := kronor[strings.ToLower(m[2])]; f.currency == "kr" && code != "" {
			f.currency = code
		} else if f.currency == "" {
			f.currency = m[1]
		}
	}
	return f
}

// shownText returns a format with its text unquoted, and without what it does not show.
func shownText(code string) string {
	return decoration.ReplaceAllStringFunc(code, func(part string) string {
		if part[0] != '"' && part[0] != '\\' {
			return ""
		}
		return strings.ReplaceAll(strings.Trim(part, `"\`), ";", " ")
	})
}

// meaningOf finds the words in one section of a format that change what a number means.
func meaningOf(section string) (currency, suffix string) {
	for _, word := range shownWord.FindAllString(section, -1) {
		lower := strings.ToLower(word)
		switch code := cell.Currency(word); {
		case len(word) > 1 && cell.SideOf(word) != cell.NoSide, lower == "k", lower == "m", lower == "bn":
			suffix = " " + word
		case code != "" && (word == code || !strings.EqualFold(word, code)): // "all" is no code; ALL is.
			currency = code
		}
	}
	return currency, suffix
}

// text writes a stored number as package cell reads it, and reports whether it was rounded.
func (f numberFormat) text(stored string, computed, from1904 bool) (text string, rounded bool) {
	const lastSerial = 2_958_465 // 31 December 9999
	number, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	switch {
	case err != nil:
		return stored, false
	case f.date && number >= 0 && number <= lastSerial:
		return dateText(number, from1904), false
	case f.percent && computed:
		text, rounded = round(numberText(number*100), f.decimals)
		return text + "%", rounded
	case f.percent:
		return numberText(number*100) + "%", false
	}
	suffix := f.suffix
	if number < 0 && f.negativeSuffix != "" {
		number, suffix = -number, f.negativeSuffix
	}
	text = numberText(number)
	if f.decimals == 2 || computed && f.currency != "" && f.decimals < 2 {
		text, rounded = round(text, 2)
	}
	if number >= 0 && number == math.Trunc(number) && len(text) < f.digits {
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	return f.prefix() + text + suffix, rounded
}

// prefix is empty for pounds, which an amount is in unless it says otherwise.
func (f numberFormat) prefix() string {
	switch {
	case f.currency == "GBP":
		return ""
	case len([]rune(f.currency)) > 1:
		return f.currency + " "
	}
	return f.currency
}

// round shortens a decimal as Excel shows it, with halves going away from zero.
func round(decimal string, places int) (text string, changed bool) {
	_, fraction, _ := strings.Cut(decimal, ".")
	if len(fraction) <= places || strings.Contains(fraction, "E") {
		return decimal, false
	}
	exact, ok := new(big.Rat).SetString(decimal)
	if !ok {
		return decimal, false
	}
	return exact.FloatString(places), true
}

// numberText gives the 15 digits that Excel keeps. A longer number stays in
// scientific notation, which shows that it has lost its end.
func numberText(number float64) string {
	text := strconv.FormatFloat(number, 'E', 14, 64)
	rounded, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(rounded) >= 1e15 {
		return text
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func dateText(serial float64, from1904 bool) string {
	const secondsInDay = 24 * 60 * 60
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel counts a 29 February 1900.
	}
	seconds := int64(math.Round(serial * secondsInDay))
	at := time.Unix(epoch.Unix()+seconds, 0).UTC()
	switch {
	case seconds < secondsInDay:
		return at.Format(time.TimeOnly)
	case seconds%secondsInDay == 0:
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}
