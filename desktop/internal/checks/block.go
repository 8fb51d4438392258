package checks

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"
)

// A block is some results of one check, packed and then compressed, since their messages are much alike.
type block struct {
	section
	counts Counts
	// Its results are in the order of their ARs' ids, from one of these to the other.
	firstAR, lastAR uuid.UUID
	compressed      []byte
}

// A section is a part of the order of all results.
type section struct {
	// check is a place in [All].
	check    int
	imported bool
}

func (s section) compare(other section) int {
	if s.check == other.check && s.imported != other.imported {
		if s.imported {
			return 1
		}
		return -1
	}
	return s.check - other.check
}

func compareIDs(a, b *uuid.UUID) int { return bytes.Compare(a[:], b[:]) }

func (b *block) mayHave(ar uuid.UUID) bool {
	return compareIDs(&b.firstAR, &ar) <= 0 && compareIDs(&ar, &b.lastAR) <= 0
}

var placeInAll = sync.OnceValue(func() map[string]int {
	places := map[string]int{}
	for i, c := range All {
		places[c.Name] = i
	}
	return places
})

// blockSize is about the most that a block holds before it is compressed.
const blockSize = 60 << 10

// Only a bad option makes these fail.
var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(64<<10))
		return encoder
	})
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil)
		return decoder
	})
)

// blocksOf packs results in order. Those of one check on one subject stay in the order given.
func blocksOf(list []Result) (blocks []*block) {
	var p packer
	var compressed []byte
	for rest := inOrder(list); len(rest) > 0; {
		b := &block{section: rest[0].section, firstAR: rest[0].ARID}
		p.bytes = p.bytes[:0]
		for ; len(rest) > 0 && rest[0].section == b.section && len(p.bytes) < blockSize; rest = rest[1:] {
			b.counts, b.lastAR = b.counts.Plus(countOf(rest[0].Result)), rest[0].ARID
			p.result(rest[0].Result)
		}
		compressed = compressor().EncodeAll(p.bytes, compressed[:0])
		b.compressed = bytes.Clone(compressed)
		blocks = append(blocks, b)
	}
	return blocks
}

// A placed is a result with what it is sorted by. Results are too large to move about.
type placed struct {
	*Result
	section section
	index   int
}

func inOrder(list []Result) []placed {
	order := make([]placed, len(list))
	for i := range list {
		order[i] = placed{&list[i], section{placeInAll()[list[i].Check], list[i].Imported}, i}
	}
	slices.SortFunc(order, func(a, b placed) int {
		if a.section != b.section {
			return a.section.compare(b.section)
		}
		return cmp.Or(compareIDs(&a.ARID, &b.ARID), compareIDs(&a.SubjectID, &b.SubjectID), a.index-b.index)
	})
	return order
}

// result leaves out the check, and whether it is imported, which its block has.
func (p *packer) result(r *Result) {
	p.flags(r.Outcome == Exception, r.Outcome == CannotTest, r.Lead)
	p.text(r.SubjectType)
	p.bytes = append(append(p.bytes, r.ARID[:]...), r.SubjectID[:]...)
	p.number(int64(len(r.Seqs)))
	for _, seq := range r.Seqs {
		p.number(seq)
	}
	p.text(r.Message)
}
