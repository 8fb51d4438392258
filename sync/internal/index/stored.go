package index

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
)

// ErrCorrupt is returned for stored bytes that are not as a [Builder] wrote them for that place in the log.
var ErrCorrupt = errors.New("the index is not as it was written")

// seal appends a checksum, so that damage shows at once, and not only when the segment is next made again.
func seal(first int64, content []byte) []byte { return append(content, checksum(first, content)...) }

func checksum(first int64, content []byte) []byte {
	digest := sha256.New()
	digest.Write(binary.AppendVarint(nil, first))
	digest.Write(content)
	return digest.Sum(nil)
}

// A reader takes sealed content apart. Once it has failed, it reads only zeros.
type reader struct {
	rest   []byte
	failed bool
}

func open(first int64, stored []byte) *reader {
	end := len(stored) - sha256.Size
	if end < 0 || !slices.Equal(stored[end:], checksum(first, stored[:end])) {
		return &reader{failed: true}
	}
	return &reader{rest: stored[:end]}
}

// number reads one that must be below the limit.
func (r *reader) number(limit int) int {
	n, length := binary.Uvarint(r.rest)
	if length <= 0 || n >= uint64(limit) {
		*r = reader{failed: true}
		return 0
	}
	r.rest = r.rest[length:]
	return int(n)
}

func (r *reader) bytes(n int) (b []byte) {
	if n > len(r.rest) {
		*r = reader{failed: true}
		return nil
	}
	b, r.rest = r.rest[:n], r.rest[n:]
	return b
}
