package record

import (
	"cmp"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A LedgerEntry is money that an AR earned, or that was paid out on its account.
// It never changes: a mistake is put right by a reversal, and then a fresh entry.
type LedgerEntry struct {
	Meta
	TxID     string     `json:"txId" label:"Transaction" maxLength:"100" doc:"Your own reference. It is used once for each AR and currency." aka:"transaction id,transaction ref,transaction reference,tx,txn,txn id,reference,ref"`
	Kind     LedgerKind `json:"kind" enum:"regulated-revenue,other-financial-revenue,non-financial-revenue,commission,redress" aka:"type,category,entry type"`
	Pence    Pence      `json:"pence" label:"Amount" minimum:"-1000000000000" maximum:"1000000000000" currency:"Currency" aka:"value,sum,amount pence"`
	Currency string     `json:"currency,omitzero" pattern:"^[A-Z]{3}$" patternDescription:"a three-letter currency code" doc:"GBP, if left out." code:"0" aka:"ccy,currency code"`
	Date     day.Date   `json:"date" past:"true" aka:"transaction date,posted,posted on,value date"`
	Reverses string     `json:"reverses,omitzero" maxLength:"100" doc:"For a reversal, the transaction that it cancels." aka:"reversal of"`
	Note     string     `json:"note,omitzero" maxLength:"2000" aka:"notes,description,narrative,memo"`
}

// LedgerKind is what an amount is for.
type LedgerKind string

// The kinds of ledger entry.
const (
	RegulatedRevenue      LedgerKind = "regulated-revenue"
	OtherFinancialRevenue LedgerKind = "other-financial-revenue"
	NonFinancialRevenue   LedgerKind = "non-financial-revenue"
	Commission            LedgerKind = "commission"
	Redress               LedgerKind = "redress"
)

// LedgerKinds lists them, in the order of a report's columns.
var LedgerKinds = []LedgerKind{RegulatedRevenue, OtherFinancialRevenue, NonFinancialRevenue, Commission, Redress}

// LedgerEntries are the ledger.
var LedgerEntries = declare[LedgerEntry](Kind{
	Name: "ledger-entry", Route: "ledger", Label: "Ledger entry", Plural: "Ledger entries", OfAR: true,
	Group: FirmGroup, Readers: everyone, Grantees: officer,
	Columns: names("txId arId kind pence currency date"),
	Outline: names("reverses"),
	Final:   func(Record) bool { return true },
	Check:   typed((*LedgerEntry).check), Identity: typed((*LedgerEntry).identity), Rank: typed((*LedgerEntry).rank),
	Actions: []Action{
		{Verb: Create, Label: "New ledger entry", Done: "Entered", By: staff, Makes: true,
			Sets: names("arId txId kind pence currency date reverses note"), Do: do(enter)},
		importable("", do(checkReversal)),
	},
})

// Title implements [Record].
func (e *LedgerEntry) Title() string { return e.TxID }

// Reversal returns the entry to create in order to cancel e. It has e's date, so
// that the correction falls in the same year as the mistake.
func (e *LedgerEntry) Reversal() *LedgerEntry {
	id := []rune(e.TxID)
	return &LedgerEntry{
		Meta: Meta{ARID: e.ARID}, TxID: string(id[:min(len(id), 91)]) + "-reversal", Reverses: e.TxID,
		Kind: e.Kind, Pence: -e.Pence, Currency: e.Currency, Date: e.Date,
	}
}

// Unreversed returns the entries that count: neither reversals, nor cancelled by one.
func Unreversed(entries []*LedgerEntry) []*LedgerEntry {
	cancelled := map[string]bool{}
	for _, e := range entries {
		if e.Reverses != "" {
			cancelled[e.key(e.Reverses)] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(entries),
		func(e *LedgerEntry) bool { return e.Reverses != "" || cancelled[e.identity()] })
}

// Contradicts reports whether another entry for the same transaction says something else of it.
func (e *LedgerEntry) Contradicts(other *LedgerEntry) bool {
	return e.Kind != other.Kind || e.Pence != other.Pence || e.Date != other.Date
}

func (e *LedgerEntry) currency() string { return cmp.Or(e.Currency, Sterling) }

func (e *LedgerEntry) key(txID string) string {
	return e.ARID.String() + "|" + e.currency() + "|" + txID
}

func (e *LedgerEntry) identity() string { return e.key(e.TxID) }

func (e *LedgerEntry) rank() int { return min(len(e.Reverses), 1) }

func (e *LedgerEntry) check() error {
	e.Currency = e.currency()
	if e.Pence == 0 {
		return refusal.Field("pence", "Amount is required, and cannot be 0.")
	}
	return nil
}

func enter(e *LedgerEntry, c *Change) error {
	same, err := findEntry(c.Records, e.keyOf(e.TxID))
	if same != nil {
		return refusal.New(refusal.IllegalTransition,
			"This AR already has the transaction “%s” in %s. To correct it, reverse it.", e.TxID, e.currency())
	}
	return cmp.Or(err, checkReversal(e, c))
}

func checkReversal(e *LedgerEntry, c *Change) error {
	if e.Reverses == "" || c.Records == nil {
		return nil
	}
	original, err := findEntry(c.Records, e.keyOf(e.Reverses))
	if err != nil {
		return err
	}
	switch earlier, err := findEntry(c.Records, e.reversalKey()); {
	case err != nil:
		return err
	case original == nil:
		return refusal.Field("reverses", "This AR has no transaction “%s” in %s to reverse.", e.Reverses, e.currency())
	case original.Reverses != "":
		return refusal.New(refusal.IllegalTransition, "“%s” is itself a reversal. Make a fresh entry instead.", e.Reverses)
	case earlier != nil:
		return refusal.New(refusal.IllegalTransition, "“%s” has already been reversed.", e.Reverses)
	}
	if want := original.Reversal(); e.Contradicts(want) {
		return refusal.Field("reverses", "A reversal of “%s” is %s of %s, dated %s.", e.Reverses,
			uncapitalise(Label(want.Kind)), want.Pence.In(want.Currency), want.Date.Long())
	}
	return nil
}
