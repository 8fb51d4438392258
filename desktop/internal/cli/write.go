package cli

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
)

// write syncs a replica, and makes the one write that ask returns, under a step-up. done says what it did, as in "Revoked".
func (c *console) write(flag replicaFlag, ask func(reading) (review.Write, error), done string) error {
	w, err := c.unlock(flag.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	var typed review.Credentials
	if err := c.sync(w, &typed, 2); err != nil {
		return err
	}
	v, err := c.view(w, moment{})
	if err != nil {
		return err
	}
	write, err := ask(reading{w, v})
	if err != nil {
		return err
	}
	if err := c.credentials(&typed, "step up"); err != nil {
		return err
	}
	receipt, err := w.Do(c.ctx, write, &typed)
	if err != nil {
		return err
	}
	var outcome struct {
		ID   uuid.UUID `json:"id,omitzero"`
		Seq  int64     `json:"seq,omitzero"`
		Link string    `json:"link,omitzero"`
	}
	if receipt.Record != nil {
		outcome.ID, outcome.Seq, outcome.Link = receipt.Record.Base().ID, receipt.Seq, receipt.Link
	}
	c.emit(outcome)
	if p, isProposal := receipt.Record.(*record.Proposal); isProposal {
		c.say("%s", proposedAs(p))
	} else {
		c.say("%s, and found in the verified log.", done)
	}
	if receipt.Link != "" {
		c.say("This server sends no email, so give the user this link yourself: %s", receipt.Link)
	}
	if alarm := w.Replica.State().Settings.Account.Alarm; alarm != v.State.Settings.Account.Alarm {
		c.alarm(w.Replica.State())
	}
	return nil
}
