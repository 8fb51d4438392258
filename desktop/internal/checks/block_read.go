package checks

import (
	"iter"

	"github.com/google/uuid"
)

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
	whole.SubjectType, whole.Message = string(r.subjectType), string(r.message)
	whole.Seqs = append([]int64{}, r.Seqs...)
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
