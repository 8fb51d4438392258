package httpapi

import (
	"bufio"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"

	"example.com/counterfoil/shared/evidence"
)

// A compressor compresses a stream, and sends it on in large pieces.
type compressor struct {
	encoder *zstd.Encoder
	out     *bufio.Writer
}

// compressors are kept, since making one costs more than most syncs do.
var compressors sync.Pool

func writeCompressed(w io.Writer, entries evidence.Entries) error {
	p, _ := compressors.Get().(*compressor)
	if p == nil {
		encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
			zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20))
		if err != nil {
			return err
		}
		p = &compressor{encoder, bufio.NewWriterSize(nil, 128<<10)}
	}
	defer compressors.Put(p)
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
