package recovery

import (
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

var errTwoHistories = &evidence.Failure{Fault: evidence.Forked, Seq: evidence.NoSeq,
	Message: "This server wrote a log that the source does not agree with, so there are two histories, and one " +
		"must be admitted lost. To keep the database's, run admit-loss. To keep the source's, take a backup and " +
		"repeat this with --discard-fork."}

// passesBy reports whether the server's own log has grown beyond the checkpoint without holding it.
// Entries that were tampered with are no second history, and are for the restore to mend.
func (r *restore) passesBy(head *store.Head, c evidence.Checkpoint) (bool, error) {
	if !head.Genuine() || head.Tree.Size <= c.Size {
		return false, nil
	}
	held, err := r.Holds(head, c)
	if refusal.Of(err).Code == refusal.LogIntegrity {
		return false, nil
	}
	return !held, err
}

// discardFork gives up the history that the head ends, if the operator has asked for that.
// Its checkpoint then stops the firm's writes until the loss is admitted.
func (r *restore) discardFork(head *store.Head) error {
	if !r.DiscardFork {
		return errTwoHistories
	}
	signer, err := r.writer.Store.Keys.Signer(head.Key)
	if err != nil {
		return err
	}
	discarded, err := evidence.SignCheckpoint(signer, head.Tree)
	if err != nil {
		return err
	}
	r.done.Forked, r.outdated.Sessions = true, true
	// The witnesses' notes may be of the discarded history, and replicas would hold the log to them.
	if _, err := r.Exec(`DELETE FROM cosignatures`); err != nil {
		return err
	}
	return r.AddStop(store.Stop{At: r.options.Now, Checkpoint: discarded, Holder: store.KeptByServer})
}
