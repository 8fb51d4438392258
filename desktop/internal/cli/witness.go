package cli

import (
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
)

type witnessFlag struct {
	Witness []witnessKey `sep:"none" placeholder:"KEY" help:"A witness's key, or a file that holds it. Get it from the witness, not the firm. A replica remembers it."`
}

// A witnessKey is read with the flags, so that a slip costs no sign-in.
type witnessKey struct{ key evidence.WitnessKey }

func (w *witnessKey) UnmarshalText(given []byte) (err error) {
	if w.key, err = evidence.ParseWitnessKey(string(given)); err == nil {
		return nil
	}
	if text, unread := readUpTo(string(given), maxSmallFile); unread == nil {
		w.key, err = evidence.ParseWitnessKey(strings.TrimPrefix(string(text), "\uFEFF"))
	} else if !strings.Contains(string(given), "+") {
		err = unread
	}
	return err
}

func (f witnessFlag) keys() (keys []evidence.WitnessKey) {
	for _, w := range f.Witness {
		keys = append(keys, w.key)
	}
	return keys
}

// name adds the witnesses to those that the replica holds its log to.
func (f witnessFlag) name(c *console, w *review.Review) error {
	for _, key := range f.keys() {
		if err := w.Replica.AddWitness(c.ctx, key.String()); err != nil {
			return err
		}
	}
	return nil
}
