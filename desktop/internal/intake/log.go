package intake

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"time"

	"github.com/google/uuid"
	"github.com/klauspost/compress/s2"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A spool holds the entries of one delivery until they are sealed. They are compressed
// in memory, since no plain copy of the firm's records may touch the disk.
type spool struct {
	// base is the size of the log that the entries follow.
	base     int64
	chain    evidence.Chain
	arCounts map[uuid.UUID]int64
	now      time.Time

	compressed blocks
	writer     *s2.Writer
	lines      []byte
}

func newSpool(tenant uuid.UUID, log evidence.State, now time.Time) *spool {
	s := &spool{
		base: log.Tree.Size, now: now, arCounts: map[uuid.UUID]int64{},
		chain: evidence.Chain{Tenant: tenant, Tree: log.Tree.Clone(), Last: log.Last, At: log.Through},
	}
	maps.Copy(s.arCounts, log.ARCounts)
	s.writer = s2.NewWriter(&s.compressed)
	return s
}

var reviewerID = idOf("reviewer")

var errTooLong = errors.New("it holds over 1 MB of text, which is more than one entry can")

// add appends a version of a record. data is JSON, or nil.
func (s *spool) add(verb string, r record.Record, data []byte) error {
	meta, kind := r.Base(), record.KindOf(r)
	meta.UpdatedAt = record.At(s.now)
	if meta.CreatedAt.IsZero() {
		meta.CreatedAt = meta.UpdatedAt
	}
	body, err := evidence.NewBody(data, record.Encode(r))
	if err != nil {
		return err
	}
	if len(body) > evidence.MaxLine {
		return errTooLong
	}
	e := evidence.Event{
		Action: kind.Name + "." + verb, ActorRole: string(record.IntakeRole), ActorUserID: reviewerID, At: s.now,
		SubjectType: kind.Name, SubjectID: meta.ID, ARID: record.Owner(r), ARSeq: evidence.NoSeq, StepUpSeq: evidence.NoSeq,
	}
	if e.ARID != uuid.Nil {
		e.ARSeq = s.arCounts[e.ARID]
		s.arCounts[e.ARID]++
	}
	s.lines = s.chain.Append(&e, body, nil).AppendLines(s.lines[:0])
	_, err = s.writer.Write(s.lines)
	return err
}

// idOf returns the same id for the same name, in a preview and in every delivery, so that a mapping can refer to it.
func idOf(name string) uuid.UUID {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("counterfoil:intake:"+name))
}

// Tenant returns the id of the log that the draft begins or extends.
func (d *Draft) Tenant() uuid.UUID { return d.spool.chain.Tenant }

// Seal signs the draft with the vault's own key, and has the replica verify and store it as
// it would any other log. The replica gains all of it or none.
func (d *Draft) Seal(ctx context.Context, r *replica.Replica, progress replica.Progress) error {
	signer, key, err := r.Vault().Signer(evidence.Origin(d.Tenant()))
	if err != nil {
		return err
	}
	if key != r.State().Key {
		return ErrNotOwn
	}
	checkpoint, err := evidence.SignCheckpoint(signer, d.spool.chain.Tree)
	if err != nil {
		return err
	}
	base := d.spool.base
	return r.Sync(ctx, &sealed{Draft: d, checkpoint: checkpoint}, func(done, total int64) {
		if progress != nil {
			progress(done-base, total-base)
		}
	})
}

// ErrNotOwn is returned for a delivery to a replica whose log someone else signs.
var ErrNotOwn = errors.New("only an intake that you began can take a delivery, and this replica is not one: choose " +
	"another folder")

// sealed is a signed draft, as a [replica.Source].
type sealed struct {
	*Draft
	checkpoint evidence.Checkpoint
	cleared    bool
}

func (s *sealed) Entries(_ context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error) error {
	switch {
	case from == s.spool.base:
		return read(s.checkpoint, evidence.ReadStream(s2.NewReader(s.spool.compressed.reader())))
	case s.cleared:
		return errors.New("another delivery was sealed after this one was read: take it in again")
	}
	// A delivery that was interrupted has left entries staged. A failure makes the replica drop those, and ask again.
	s.cleared = true
	return &evidence.Failure{Fault: evidence.Forked, Seq: evidence.NoSeq}
}

func (s *sealed) Attachment(ctx context.Context, wanted evidence.Attachment) (io.ReadCloser, error) {
	f, found := s.files[wanted.SHA256]
	if !found {
		return nil, fmt.Errorf("%.80q is not one of the delivery's files", wanted.Name)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return f.open()
}
