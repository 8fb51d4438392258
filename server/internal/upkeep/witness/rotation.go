package witness

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/evidence"
)

// A head is the checkpoint on offer, and the key that signed it.
type head struct {
	evidence.Checkpoint
	key evidence.Key
}

// maxRetired keeps a note within its 100 signatures, with room for the witness's own.
const maxRetired = 64

// submit is [Witness.add] for a log that may have changed its key. A witness that lacks the new key is
// shown the checkpoint under the retired ones as well. It goes on cosigning, and has a checkpoint on
// file that verifies under either, which some need before they can be given the new key.
func (p *Panel) submit(
	ctx context.Context, w Witness, old int64, proof tlog.TreeProof, h head,
) (cosigned evidence.Checkpoint, lacksKey bool, err error) {
	cosigned, err = w.add(ctx, old, proof, h.Checkpoint, h.Note)
	if !errors.Is(err, errUnknownKey) && !errors.Is(err, errInternal) {
		return cosigned, false, err
	}
	retired, unread := p.Store.Keys.Retired(h.key)
	switch {
	case unread != nil || len(retired) == 0:
		return cosigned, false, errors.Join(err, unread)
	case errors.Is(err, errInternal):
		return cosigned, false, fmt.Errorf("%w. If its key for this log was just replaced, it may be unable to read "+
			"its own last checkpoint: have its operator put the old key back, run `cosign`, and only then replace it", err)
	}
	text, _, _ := bytes.Cut(h.Note, []byte("\n\n"))
	underRetired, err := note.Sign(&note.Note{Text: string(text) + "\n"}, retired[:min(len(retired), maxRetired)]...)
	if err != nil {
		return cosigned, false, err
	}
	_, signatures, _ := bytes.Cut(underRetired, []byte("\n\n"))
	cosigned, err = w.add(ctx, old, proof, h.Checkpoint, append(bytes.Clone(h.Note), signatures...))
	return cosigned, err == nil, err
}
