package replica

import (
	"context"
	"errors"
	"io"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

// FromPack returns a whole-log pack as a source.
func FromPack(p *pack.Pack) Source { return packSource{p} }

type packSource struct{ *pack.Pack }

func (p packSource) Entries(ctx context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error) error {
	checkpoint, err := p.Checkpoint()
	if err != nil {
		return err
	}
	return read(checkpoint, func(yield func(evidence.Entry, error) bool) {
		skip := from
		for entry, err := range p.Pack.Entries() {
			if err = errors.Join(err, ctx.Err()); err == nil && skip > 0 {
				skip--
			} else if !yield(entry, err) {
				return
			}
		}
	})
}

func (p packSource) Attachment(_ context.Context, file evidence.Attachment) (io.ReadCloser, error) {
	return p.Pack.Attachment(file)
}
