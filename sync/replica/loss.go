package replica

import (
	"errors"
	"fmt"

	"example.com/counterfoil/shared/evidence"
)

// explainLoss looks into a source that has moved to a later origin and does not
// extend the replica. It returns "" unless the source's whole log verifies, agrees
// with ours up to a loss, and there admits to abandoning the rest of ours.
func (w *writer) explainLoss(source Source, theirs evidence.Checkpoint) (detail string, err error) {
	held := w.saved.Size()
	if held == 0 || evidence.Generation(theirs.Origin) <= evidence.Generation(w.saved.Checkpoint.Origin) {
		return "", nil
	}
	var loss evidence.Loss
	var parting evidence.Event
	err = source.Entries(w.ctx, 0, func(checkpoint evidence.Checkpoint, entries evidence.Entries) error {
		verifier, err := evidence.NewVerifier(evidence.Trust(w.saved.Key), checkpoint,
			evidence.Options{Now: w.Now(), AnyLoss: true})
		if err != nil {
			return err
		}
		err = verifier.Feed(entries, func(c *evidence.Checked) error {
			if l, ok := c.Loss(); ok && loss.Seq == 0 &&
				evidence.Generation(l.Abandoned.Origin) >= evidence.Generation(w.saved.Checkpoint.Origin) &&
				l.Abandoned.Size > 0 {
				loss, parting = l, c.Parsed
			}
			return nil
		})
		if err == nil {
			_, err = verifier.Finish()
		}
		return err
	})
	if _, failed := errors.AsType[*evidence.Failure](err); failed {
		return "", nil
	} else if err != nil || loss.Seq == 0 || loss.Seq >= held || loss.Abandoned.Size < held {
		return "", err
	}
	ours, err := w.logOf(held).Entry(loss.Seq)
	if err != nil || ours.Parsed.PrevHash != parting.PrevHash {
		return "", err
	}
	return fmt.Sprintf("The server has lost entries, and its operator has admitted it in entry %[1]s: %.200[2]q. "+
		"The %[1]s entries before that are the same as yours, so this is a declared loss, as after a restore from a "+
		"backup, and not a rewrite. Your copy holds %[3]s that the server no longer has, and may be the only "+
		"record of them: keep it. To follow the log from here, make a fresh copy and accept the loss by its "+
		"number (--accept-loss %[4]d).",
		evidence.Number(loss.Seq), loss.Reason, evidence.Number(held-loss.Seq), loss.Seq), nil
}
