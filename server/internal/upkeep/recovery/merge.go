package recovery

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// How much is compared and written at once.
const (
	batchEntries = 2000
	batchBytes   = 16 << 20
)

// merge verifies the source as it writes it over the database's entries, and
// returns the tree that the whole must give.
func (r *restore) merge() (goal evidence.Tree, err error) {
	head, err := r.oldHead()
	if err != nil {
		return goal, err
	}
	checkpoint, err := r.Source.Checkpoint()
	if err != nil {
		return goal, err
	}
	verifier, err := evidence.NewVerifier(evidence.Trust(r.Key), checkpoint, r.options)
	if err != nil {
		return goal, err
	}
	var batch []evidence.Checked
	var size int
	forked, err := r.passesBy(&head, checkpoint)
	if err != nil {
		return goal, err
	}
	err = verifier.Feed(r.Source.Entries(), func(c *evidence.Checked) error {
		goal.Append(c.Hash)
		forked = forked || head.Genuine() && goal.Size == head.Tree.Size && goal.Root() != head.Tree.Root()
		kept := *c
		kept.Entry = c.Clone()
		batch, size = append(batch, kept), size+len(c.Event)+len(c.Body)
		if len(batch) < batchEntries && size < batchBytes && goal.Size < checkpoint.Size {
			return nil
		}
		full := batch
		batch, size = nil, 0
		return r.mergeBatch(full)
	})
	if err == nil {
		// The database may have a part that the source lacks, so gaps are judged afterwards.
		_, _, err = verifier.FinishIncomplete()
	}
	if err != nil {
		return goal, err
	}
	ours, theirs := evidence.Generation(head.Key.Name()), evidence.Generation(checkpoint.Origin)
	if forked || head.Genuine() && head.Tree.Size > goal.Size && ours < theirs {
		if err := r.discardFork(&head); err != nil {
			return goal, err
		}
	}
	return r.settleRest(goal, head)
}

// oldHead returns a head that is not genuine, rather than an error, if it was tampered with.
func (r *restore) oldHead() (head store.Head, err error) {
	var exists bool
	if err := r.QueryRow(`SELECT EXISTS (SELECT FROM log_heads)`).Scan(&exists); err != nil || !exists {
		return head, err
	}
	if head, err = r.writer.Store.Head(r.Tx); refusal.Of(err).Code == refusal.LogIntegrity {
		err = nil
	}
	return head, err
}

func (r *restore) mergeBatch(batch []evidence.Checked) error {
	first := batch[0].Parsed.Seq
	held := map[int64]store.StoredEntry{}
	for filed, err := range r.StoredEntries(first, first+int64(len(batch))) {
		if err != nil {
			return err
		}
		held[filed.Seq] = filed
	}
	var drop []int64
	var put []evidence.Checked
	for _, c := range batch {
		old, has := held[c.Parsed.Seq]
		if c.Body == nil && evidence.Sum(old.Body) == c.Parsed.BodyHash {
			c.Body = old.Body
		}
		if c.Client == nil && evidence.Sum(old.Client) == c.Parsed.ClientHash {
			c.Client = old.Client
		}
		switch {
		case !has:
			r.done.Added, put = r.done.Added+1, append(put, c)
			r.noteOutdated(&c)
		case !old.Under(&c.Parsed) || !bytes.Equal(old.Event, c.Event) ||
			!bytes.Equal(old.Body, c.Body) || !bytes.Equal(old.Client, c.Client):
			r.done.Replaced, drop, put = r.done.Replaced+1, append(drop, c.Parsed.Seq), append(put, c)
			if r.DiscardFork && !bytes.Equal(old.Event, c.Event) {
				r.noteOutdated(&c)
			}
		}
	}
	if err := r.DropEntries(drop); err != nil {
		return err
	}
	return r.PutEntries(put)
}

// newSecrets are the actions after which a backup's password or authenticator is the wrong one.
var newSecrets = []string{
	record.ActionPasswordChange, record.ActionPasswordReset, record.ActionEnrolTOTP, record.ActionRecoveryCode,
	record.ActionNewRecovery, record.Users.Action(record.ResetTOTP).Name(),
}

// noteOutdated takes an entry that the database lacked.
func (r *restore) noteOutdated(c *evidence.Checked) {
	r.outdated.Sessions = true
	switch e := &c.Parsed; {
	case slices.Contains(newSecrets, e.Action):
		r.outdated.Credentials = append(r.outdated.Credentials, e.SubjectID)
	case e.Action == evidence.ActionErase:
		r.outdated.Users = append(r.outdated.Users, e.SubjectID)
	case e.Action == record.ActionRemovePasskey || e.Action == record.ActionUnlinkIdentity:
		if body, err := evidence.ParseBody(c.Body); err == nil {
			r.outdated.Factors = append(r.outdated.Factors, record.DecodeAccess(body.Data).Changed)
		}
	case e.Action == record.ActionRevokeReplica:
		if body, err := evidence.ParseBody(c.Body); err == nil {
			r.outdated.Replicas = append(r.outdated.Replicas, record.DecodeFacts(body.Data).Replica)
		}
	}
}

// settleRest decides what becomes of the database's entries beyond the end of the source. They
// are kept if the head's MAC or the last signed checkpoint vouches for them. Otherwise they
// are dropped only if the operator has asked for that.
func (r *restore) settleRest(goal evidence.Tree, head store.Head) (evidence.Tree, error) {
	rest, err := pgx.CollectRows(r.Query(`SELECT seq FROM audit_events WHERE seq >= $1 ORDER BY seq`, goal.Size),
		pgx.RowTo[int64])
	if err != nil || len(rest) == 0 {
		return goal, err
	}
	if !r.DiscardRest && !r.done.Forked {
		signed, err := r.writer.Store.Keys.LastSigned(r.tenant)
		for _, vouched := range []evidence.Tree{signed.Tree, head.Tree} {
			if vouched.Size == rest[len(rest)-1]+1 && (head.Genuine() || signed.Checkpoint.Matches(vouched)) {
				return vouched, err
			}
		}
		return goal, errors.Join(err,
			fmt.Errorf("the database has %d entries beyond the source's %s, which nothing vouches for: "+
				"restore from a newer source, or save them and give them up with --discard-rest",
				len(rest), evidence.Number(goal.Size)))
	}
	r.done.Discarded = len(rest)
	return goal, r.DropEntries(rest)
}
