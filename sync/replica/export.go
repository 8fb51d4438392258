package replica

import (
	"bytes"
	"context"
	"errors"
	"io"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

var errEmpty = errors.New("this replica has no verified entries yet: sync it first")

// WritePack writes all the verified entries as a pack.
func (r *Replica) WritePack(ctx context.Context, w io.Writer) error {
	state := r.State()
	if err := state.usable(); err != nil {
		return err
	} else if state.Size() == 0 {
		return errEmpty
	}
	log := r.logOf(state.Size())
	return pack.Write(w, pack.Contents{
		Key: state.Log.Keys.Current(), Checkpoint: state.cosignedCheckpoint(), Entries: log.stream(ctx),
		Attachment: func(file evidence.Attachment) (io.ReadCloser, error) {
			content, err := log.Attachment(file)
			return io.NopCloser(bytes.NewReader(content)), err
		},
	})
}

// stream returns the log as an entry stream.
func (l Log) stream(ctx context.Context) evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		for c, err := range l.Entries(Filter{}) {
			if !yield(c.Entry, errors.Join(err, ctx.Err())) {
				return
			}
		}
	}
}
