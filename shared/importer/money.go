package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// amount reads a cell of money in the unit of its column. The row's own currency, which
// may be empty, must agree with any that the cell or the heading names.
func (r *reader) amount(column int, text, rowCurrency string) (cell.Amount, error) {
	u := r.units[column]
	a, err := cell.Money(text, u.size)
	if err != nil {
		return a, err
	}
	if u.pence {
		if a.Hundredths%100 != 0 || a.Currency != "" {
			return a, fmt.Errorf("%.60q is not a whole number of pence, as its heading says", text)
		}
		a.Hundredths /= 100
	}
	named := slices.DeleteFunc([]string{rowCurrency, u.currency, a.Currency}, func(s string) bool { return s == "" })
	a.Currency = record.Sterling
	if at := slices.IndexFunc(named, isCode); at >= 0 {
		a.Currency = named[at]
	} else if len(named) > 0 {
		return a, fmt.Errorf("%.60q is not in pounds, and %q fits several currencies; give its code in a Currency "+
			"column", text, named[0])
	}
	for _, other := range named {
		// A sign that several currencies share is none of pounds or euros.
		if other != a.Currency && (isCode(other) || a.Currency == record.Sterling || a.Currency == "EUR") {
			return a, fmt.Errorf("%.60q is %s, by its sign or its heading, but the row's currency is %.10s", text,
				inCurrency(other), a.Currency)
		}
	}
	return a, nil
}

func isCode(currency string) bool {
	return len(currency) == 3 && 'A' <= currency[0] && currency[0] <= 'Z'
}

func inCurrency(currency string) string {
	if currency == record.Sterling {
		return "in pounds"
	}
	return "not in pounds, but in " + currency
}

// setPounds reads money into a field that can hold only pounds.
func (r *reader) setPounds(d *draft, column int, text string) error {
	var rowCurrency string
	if r.currencies >= 0 {
		rowCurrency = cell.Currency(d.cells[r.currencies])
	}
	a, err := r.amount(column, text, rowCurrency)
	switch {
	case err != nil:
		return err
	case a.Currency != record.Sterling:
		return fmt.Errorf("%.60q is %s; convert it", text, inCurrency(a.Currency))
	case a.Side != cell.NoSide:
		return fmt.Errorf("%.60q is a debit or a credit; write it as a plain amount", text)
	}
	return r.Columns[column].Field.Of(d.Record).Set(record.Pence(a.Hundredths).String())
}

// setThousands reads a count under a heading such as "Cases (000s)".
func (r *reader) setThousands(d *draft, column int, text string) error {
	a, err := cell.Money(text, r.units[column].size)
	if err != nil || a.Currency != "" || a.Side != cell.NoSide || a.Hundredths%100 != 0 {
		return cmp.Or(err, fmt.Errorf("%.60q is not a whole number in the unit of its heading", text))
	}
	return r.Columns[column].Field.Of(d.Record).Set(strconv.FormatInt(a.Hundredths/100, 10))
}
