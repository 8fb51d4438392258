package cli

import (
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/record"
)

// withoutStandIns leaves out the members that the firm did not supply, which would
// read as 0 or as empty text, and names them under notSupplied.
var withoutStandIns = json.WithMarshalers(json.JoinMarshalers(
	json.MarshalToFunc(func(out *jsontext.Encoder, r record.Record) error {
		var names []string
		if record.KindOf(r) != nil { // A struct that only embeds a record has no kind.
			for _, f := range record.Unsupplied(r) {
				names = append(names, f.Name)
			}
		}
		return marshalWithout(out, r, names)
	}),
	json.MarshalToFunc(func(out *jsontext.Encoder, e record.Exposure) error {
		var names []string
		for _, kind := range record.LedgerKinds {
			if e.NotSupplied(kind) {
				names = append(names, exposureMembers[kind])
			}
		}
		return marshalWithout(out, e, names)
	}),
))

var exposureMembers = map[record.LedgerKind]string{
	record.RegulatedRevenue: "regulatedRevenue", record.OtherFinancialRevenue: "otherFinancialRevenue",
	record.NonFinancialRevenue: "nonFinancialRevenue", record.Commission: "commission", record.Redress: "redress",
}

// marshalWithout declines if there are no members to leave out, and the value is then written as usual.
func marshalWithout[T any](out *jsontext.Encoder, value T, names []string) error {
	if names == nil {
		return errors.ErrUnsupported
	}
	shown := struct {
		Members     map[string]jsontext.Value `json:",embed"`
		NotSupplied []string                  `json:"notSupplied"`
	}{NotSupplied: names}
	whole, err := json.Marshal(value, jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(whole, &shown.Members); err != nil {
		return err
	}
	for _, name := range names {
		delete(shown.Members, name)
	}
	return json.MarshalEncode(out, shown)
}

func (c *console) noteIfAny(note string) {
	if note != "" {
		c.note("%s", note)
	}
}
