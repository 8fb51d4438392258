package intake

import (
	"bytes"
	"io"
)

// blocks keep what is written to them, write by write. One buffer would grow by doubling, and
// so at times need three times the memory of its contents.
type blocks [][]byte

func (b *blocks) Write(p []byte) (int, error) {
	*b = append(*b, bytes.Clone(p))
	return len(p), nil
}

// reader reads from the start, and leaves the blocks as they are.
func (b *blocks) reader() io.Reader {
	readers := make([]io.Reader, len(*b))
	for i, block := range *b {
		readers[i] = bytes.NewReader(block)
	}
	return io.MultiReader(readers...)
}
