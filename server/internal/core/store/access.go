package store

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/record"
)

// With returns the draft of an access event with more members in its data.
func (d Draft) With(access record.Access) Draft {
	if access == (record.Access{}) {
		return d
	}
	facts := d.data
	d.data = func() (_ []byte, err error) {
		both := struct {
			record.Access
			Facts jsontext.Value `json:",embed"`
		}{Access: access}
		if facts != nil {
			if both.Facts, err = facts(); err != nil {
				return nil, err
			}
		}
		return json.Marshal(both)
	}
	return d
}
