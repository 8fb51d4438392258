package httpapi

import (
	"bufio"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"

	"example.com/counterfoil/shared/evidence"
)

// A packer compresses a stream, and sends it on in large pieces.
type packer struct {
	encoder *zstd.Encoder
	out     *bufio.Writer
}

// packers are kept, since making one costs more than most syncs do.
var packers sync.Pool

func writePacked(w io.Writer, entries evidence.Entries) error {
	p, _ := packers.Get().(*packer)
	if p == nil {
		encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
			zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20))
		if err != nil {
			return err
		}
		p = &packer{encoder, bufio.NewWriterSize(nil, 128<<10)}
	}
	defer packers.Put(p)
	p.out.Reset(w)
	p.encoder.Reset(p.out)
	if err := evidence.WriteStream(p.encoder, entries); err != nil {
		return err
	}
	if err := p.encoder.Close(); err != nil {
		return err
	}
	return p.out.Flush()
}
