package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

var ledgerAmount = record.LedgerEntries.Field("pence")

// signs are those of the currencies that a UK firm's spreadsheet is likely to show.
var signs = map[string]string{record.Sterling: "£", "EUR": "€", "USD": "$"}

var (
	saysPounds = regexp.MustCompile(`(?i)£|gbp|pounds`)
	// asNumber is what a spreadsheet makes of a reference that is all digits.
	asNumber = regexp.MustCompile(`(?i)^(?:\d+\.0+|\d(?:\.\d+)?e\+\d+|[1-9]\d{0,2}(?:[,. ]\d{3})+(?:\.0+)?)$`)
)

// setLedger reads an entry's amount, once its currency has been read, and mends its references.
func (r *reader) setLedger(d *draft) {
	e, ok := d.Record.(*record.LedgerEntry)
	if !ok {
		return
	}
	e.Currency = strings.TrimSuffix(e.Currency, ".")
	for code, sign := range signs {
		if e.Currency == sign && code != "USD" { // Many currencies are dollars.
			e.Currency = code
		}
	}
	d.setAmount(cmp.Or(e.Currency, record.Sterling))

	// Left as 1001.0, the reference 1001 would be entered a second time.
	for _, name := range []string{"txId", "reverses"} {
		if value := d.file.Kind.Field(name).Of(e); asNumber.MatchString(value.Input()) {
			digits, err := cell.Code(value.Input(), 0)
			d.check(value.Field, cmp.Or(err, value.Set(digits)))
			r.floats = append(r.floats, fmt.Sprintf("row %d", d.Line))
		} else if cell.Blank(value.Input()) {
			value.Clear()
		}
	}
}

func (d *draft) setAmount(currency string) {
	column, text := d.file.Columns[d.file.column(ledgerAmount.Name)], d.text(ledgerAmount.Name)
	if currency != record.Sterling {
		if saysPounds.MatchString(text + column.Heading) {
			d.fault(ledgerAmount.Name, fmt.Sprintf("%.60q is in pounds, by its sign or its heading, but the row's currency is %.10s", text, currency))
			return
		}
		text = strings.Replace(text, currency, "", 1)
		text = strings.Replace(text, signs[currency], "", 1)
	}
	d.check(ledgerAmount, d.parse(column, text))
}
