package replica

import (
	"errors"
	"slices"
	"sync"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// A indexCache holds the index in memory, and reads as much of it as a log needs.
type indexCache struct {
	mu    sync.Mutex
	index *index.Index
}

func (f *indexCache) forget() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.index = nil
}

// upTo returns an index of at least size entries.
func (f *indexCache) upTo(db querier, size int64) (*index.Index, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.index == nil {
		f.index = index.New()
	}
	if f.index.Size() >= size {
		return f.index, nil
	}
	stored, err := spans(db, `first >= ? AND below <= ?`, f.index.Size(), size)
	if err != nil {
		return nil, err
	}
	for segment, err := range mapInOrder(slices.Values(stored), func(s span) ([]*index.Segment, error) {
		return load(db, s)
	}) {
		if err == nil {
			err = f.deriveUpTo(db, segment.First)
		}
		if err != nil {
			return nil, err
		}
		if segment.First != f.index.Size() {
			return nil, badIndex(segment.First)
		}
		f.index.Append(segment)
	}
	return f.index, f.deriveUpTo(db, size)
}

func load(db querier, s span) ([]*index.Segment, error) {
	directory, err := storedDirectory(db, s.first)
	if err != nil {
		return nil, err
	}
	segment, err := index.Decode(s.first, s.below, directory)
	if err != nil {
		return nil, badIndex(s.first)
	}
	// The words are read on first use. An error is not remembered, since a later read may succeed.
	var mu sync.Mutex
	var kept *index.Words
	segment.Words = func() (none index.Words, err error) {
		mu.Lock()
		defer mu.Unlock()
		if kept == nil {
			stored, err := storedWords(db, s.first)
			if err != nil {
				return none, err
			}
			words, err := index.DecodeWords(s.first, stored)
			if err != nil {
				return none, badIndex(s.first)
			}
			kept = &words
		}
		return *kept, nil
	}
	return []*index.Segment{segment}, nil
}

// deriveUpTo indexes entries that are in no stored segment, or in one that is already partly in memory.
func (f *indexCache) deriveUpTo(db querier, size int64) error {
	for f.index.Size() < size {
		builder, err := derive(db, span{f.index.Size(), size})
		if err != nil {
			return err
		}
		made := builder.Finish()
		segment, err1 := index.Decode(made.First, made.Below, made.Directory)
		words, err2 := index.DecodeWords(made.First, made.Words)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		segment.Words = func() (index.Words, error) { return words, nil }
		f.index.Append(segment)
	}
	return nil
}

func badIndex(seq int64) error {
	return damage("its index does not match its entries, from entry %s", evidence.Number(seq))
}
