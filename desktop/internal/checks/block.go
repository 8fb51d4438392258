package checks

import (
	"bytes"
	"cmp"
	"iter"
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
	type placed struct {
		section
		index int
	}
	order := make([]placed, len(list))
	for i := range list {
		order[i] = placed{section{placeInAll()[list[i].Check], list[i].Imported}, i}
	}
	slices.SortFunc(order, func(a, b placed) int {
		if a.section != b.section {
			return a.compare(b.section)
		}
		x, y := &list[a.index], &list[b.index]
		return cmp.Or(compareIDs(&x.ARID, &y.ARID), compareIDs(&x.SubjectID, &y.SubjectID), a.index-b.index)
	})
	var p packer
	var compressed []byte
	for len(order) > 0 {
		b := &block{section: order[0].section, firstAR: list[order[0].index].ARID}
		for p.bytes = p.bytes[:0]; len(order) > 0 && order[0].section == b.section && len(p.bytes) < blockSize; order = order[1:] {
			r := &list[order[0].index]
			b.counts, b.lastAR = b.counts.Plus(countOf(r)), r.ARID
			p.result(r)
		}
		compressed = compressor().EncodeAll(p.bytes, compressed[:0])
		b.compressed = bytes.Clone(compressed)
		blocks = append(blocks, b)
	}
	return blocks
}

// result puts what varies least together, and what varies most together, so that each compresses in one piece.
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

// A blockReader reads one block after another in the same memory.
type blockReader struct {
	bytes []byte
	next  packedResult
}

// A packedResult is a result whose texts and seqs are still in its reader's memory.
type packedResult struct {
	Result
	subjectType, message []byte
}

func (r *packedResult) whole() Result {
	whole := r.Result
	whole.SubjectType, whole.Message, whole.Seqs = string(r.subjectType), string(r.message), append([]int64{}, r.Seqs...)
	return whole
}

func (reader *blockReader) read(b *block) iter.Seq[*packedResult] {
	return func(yield func(*packedResult) bool) {
		var err error
		if reader.bytes, err = decompressor().DecodeAll(b.compressed, reader.bytes[:0]); err != nil {
			panic(err) // This program compressed it, and it has never left memory.
		}
		r := &reader.next
		r.Check, r.Imported = All[b.check].Name, b.imported
		for u := (unpacker{rest: reader.bytes}); len(u.rest) > 0; {
			u.result(r)
			if !yield(r) {
				return
			}
		}
	}
}

func (u *unpacker) result(r *packedResult) {
	var isException, isUntested bool
	u.flags(&isException, &isUntested, &r.Lead)
	switch {
	case isException:
		r.Outcome = Exception
	case isUntested:
		r.Outcome = CannotTest
	default:
		r.Outcome = Pass
	}
	const idSize = int64(len(uuid.Nil))
	r.subjectType, r.ARID, r.SubjectID = u.take(u.number()), uuid.UUID(u.take(idSize)), uuid.UUID(u.take(idSize))
	r.Seqs = r.Seqs[:0]
	for range u.number() {
		r.Seqs = append(r.Seqs, u.number())
	}
	r.message = u.take(u.number())
}
