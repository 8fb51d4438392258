package pack

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

func TestReadingAheadGivesEveryByteAndThenTheSourcesError(t *testing.T) {
	broken := errors.New("the source broke")
	for _, size := range []int{0, 1, aheadBufferSize, 3*aheadBuffers*aheadBufferSize + 17} {
		content := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{}).Read(content)
		r := readAhead(io.NopCloser(io.MultiReader(iotest.HalfReader(bytes.NewReader(content)), iotest.ErrReader(broken))))
		got, err := io.ReadAll(r)
		if !bytes.Equal(got, content) || !errors.Is(err, broken) {
			t.Errorf("of %d bytes it gave %d, and then %v", size, len(got), err)
		}
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestReadingAheadStopsWhenItIsClosed(t *testing.T) {
	source := bytes.NewReader(make([]byte, 2*aheadBuffers*aheadBufferSize))
	if err := readAhead(io.NopCloser(source)).Close(); err != nil {
		t.Fatal(err)
	}
	if source.Len() < aheadBuffers*aheadBufferSize {
		t.Errorf("it read on until %d bytes were left", source.Len())
	}
}
