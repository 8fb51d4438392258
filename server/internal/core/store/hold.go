package store

import (
	"fmt"

	"example.com/counterfoil/shared/refusal"
)

// ErrOnHold is the refusal of a deletion under a legal hold.
var ErrOnHold = refusal.New(refusal.IllegalTransition,
	"This firm's records are under a legal hold, so nothing can be erased until the server's operator lifts it.")

// OnHold reports whether a legal hold is in force. It needs the scope of the whole firm.
func (t *Tx) OnHold() (held bool, err error) {
	if err := t.QueryRow(`SELECT on_hold()`).Scan(&held); err != nil {
		return false, fmt.Errorf("look for a legal hold: %w", err)
	}
	return held, nil
}

// RefuseOnHold refuses if a legal hold is in force. Setting one takes the head, so
// the answer stands for as long as the head is held.
func (t *Tx) RefuseOnHold() error {
	held, err := t.OnHold()
	if held {
		return ErrOnHold
	}
	return err
}
