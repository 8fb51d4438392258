package importer

import (
	"cmp"
	"fmt"
	"regexp"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

var (
	ledgerAmount, ledgerCurrency = record.LedgerEntries.Field("pence"), record.LedgerEntries.Field("currency")

	ledgerSide = &record.Field{Name: "side", Label: "Dr/Cr", Hint: "Whether the amount is a debit or a credit.",
		Aliases: []string{"cr/dr", "d/c", "c/d", "debit/credit", "credit/debit", "debit or credit", "dr or cr"}}
	ledgerDebit = &record.Field{Name: "debit", Label: "Debit", Hint: "A negative amount.",
		Aliases: []string{"dr", "debits", "debit amount", "dr amount", "amount dr"}}
	ledgerCredit = &record.Field{Name: "credit", Label: "Credit", Hint: "A positive amount.",
		Aliases: []string{"cr", "credits", "credit amount", "cr amount", "amount cr"}}

	// asNumber is what a spreadsheet makes of a reference that is all digits.
	asNumber = regexp.MustCompile(`(?i)^(?:\d+\.0+|\d(?:\.\d+)?e\+\d+|[1-9]\d{0,2}(?:[,. ]\d{3})+(?:\.0+)?)$`)
)

// setLedger reads an entry's amount, once its currency has been read, and mends its references.
func (r *reader) setLedger(d *draft) {
	e, ok := d.Record.(*record.LedgerEntry)
	if !ok {
		return
	}
	if code := cell.Currency(e.Currency); isCode(code) {
		e.Currency = code
	}
	r.setAmount(d, e)
	if r.ours {
		return
	}
	// Left as 1001.0, the reference 1001 would be entered a second time.
	for _, name := range []string{"txId", "reverses"} {
		if value := r.Kind.Field(name).Of(e); asNumber.MatchString(value.Input()) {
			digits, err := cell.Code(value.Input(), 0)
			d.check(value.Field, cmp.Or(err, value.Set(digits)))
			r.assume(madeIntoNumbers, d.Line, "")
		} else if cell.Blank(value.Input()) {
			value.Clear()
		}
	}
}

// setAmount takes the amount from whichever of the Amount, Debit and Credit columns holds one.
func (r *reader) setAmount(d *draft, e *record.LedgerEntry) {
	var from *record.Field
	written := e.Currency
	for _, field := range []*record.Field{ledgerDebit, ledgerCredit, ledgerAmount} {
		text := d.text(field.Name)
		if cell.Blank(text) {
			continue
		}
		a, err := r.signedAmount(d, field, text, written)
		switch {
		case err != nil:
			d.check(field, err)
			d.faulty = append(d.faulty, ledgerAmount.Name)
		case a.Hundredths == 0:
		case from == nil:
			from, e.Pence, e.Currency = field, record.Pence(a.Hundredths), a.Currency
		case field != ledgerAmount:
			d.fault(field.Name, "The row has both a debit and a credit; give each a row of its own")
		case a.Hundredths != int64(e.Pence) && a.Hundredths != -int64(e.Pence):
			d.fault(field.Name, fmt.Sprintf("%.60q is not the amount under “%s”", text, from.Label))
		}
	}
}

// signedAmount reads a credit as positive and a debit as negative, as an AR's own books have them.
func (r *reader) signedAmount(d *draft, field *record.Field, text, currency string) (cell.Amount, error) {
	column := r.column(field.Name)
	if currency == "" && r.column(ledgerCurrency.Name) >= 0 && r.units[column].currency == "" {
		currency = record.Sterling
	}
	a, err := r.amount(column, text, currency)
	if err != nil || a.Hundredths == 0 {
		return a, err
	}
	said := d.text(ledgerSide.Name)
	side := cell.SideOf(said)
	switch {
	case field == ledgerDebit:
		side = cell.Debit
	case field == ledgerCredit:
		side = cell.Credit
	case r.column(ledgerSide.Name) >= 0 && cmp.Or(side, a.Side) == cell.NoSide:
		return a, fmt.Errorf("the Dr/Cr column has %.60q, so %.60q is neither a debit nor a credit; write Dr or Cr",
			said, text)
	}
	if side != cell.NoSide && a.Side != cell.NoSide && side != a.Side {
		return a, fmt.Errorf("%.60q is marked as both a debit and a credit", text)
	}
	side = cmp.Or(side, a.Side)
	switch {
	case side == cell.NoSide:
		return a, nil
	case a.Hundredths < 0 && (side == cell.Credit || field == ledgerDebit || a.Side != cell.NoSide):
		return a, fmt.Errorf("%.60q is negative and also a debit or a credit, so its sign is unclear; give one or "+
			"the other", text)
	case a.Hundredths > 0 && side == cell.Debit:
		a.Hundredths = -a.Hundredths
	}
	r.assume("Credits (Cr) are read as positive and debits (Dr) as negative, as in an AR's own books", d.Line, "")
	return a, nil
}
