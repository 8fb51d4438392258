package intake

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/record"
)

const vanishedWarning = "This row was in an earlier delivery, and is missing from delivery "

func hasVanished(r record.Record) bool {
	return slices.ContainsFunc(r.Base().Warnings, func(w string) bool { return strings.HasPrefix(w, vanishedWarning) })
}

// markVanished finds the rows that a register has come again without. They stay among the records.
// A register has come again if its file and sheet have, or any of its rows has under another name.
func (d *drafter) markVanished() error {
	for _, was := range d.held.rows {
		kind := was.register.kind
		if was.vanished || d.taken[was.id] || !d.again[*was.register] || d.queried[rowKey{kind, was.key}] {
			continue
		}
		r, err := d.held.view.Get(kind, was.id)
		if err != nil {
			return err
		}
		data, err := json.Marshal(d.held.view.Provenance(r))
		if err != nil {
			return err
		}
		r.Base().Warnings = append(r.Base().Warnings, fmt.Sprintf("%s%d.", vanishedWarning, d.Delivery.Number))
		if err := d.spool.add(record.Vanish, r, data); err != nil {
			return err
		}
		d.Delivery.Vanished++
	}
	return nil
}
