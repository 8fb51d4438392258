package index

import (
	"bytes"
	"encoding/binary"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
)

// Words say which of a segment's entries hold each word. They are searched as they are stored.
//
// Versions of a record repeat most of its strings. So a word leads to the strings
// that it is in, and a string to the entries that hold it.
type Words struct {
	// vocabulary is the words in order, each after a NUL.
	vocabulary       []byte
	strings, entries lists
}

// DecodeWords reads the stored words of the segment that begins at first.
func DecodeWords(first int64, stored []byte) (Words, error) {
	in := open(first, stored)
	w := Words{vocabulary: in.bytes(in.number(math.MaxInt32)), strings: in.lists(), entries: in.lists()}
	if in.failed || len(in.rest) > 0 || w.strings.len() != bytes.Count(w.vocabulary, []byte{0}) {
		return Words{}, ErrCorrupt
	}
	return w, nil
}

// places is a set of the places in a segment, as bits.
type places [MaxEntries / 64]uint64

// Holding yields the place in the segment of each entry that has a word beginning with each term, last first.
func (w Words) Holding(terms []string) iter.Seq[int] {
	return func(yield func(int) bool) {
		var all places
		for i, term := range terms {
			for j, some := range w.holding(term) {
				if i > 0 {
					some &= all[j]
				}
				all[j] = some
			}
			if all == (places{}) {
				return
			}
		}
		for place := MaxEntries - 1; place >= 0; place-- {
			if all[place/64]>>(place%64)&1 == 1 && !yield(place) {
				return
			}
		}
	}
}

// The words that begin with a term are neighbours.
func (w Words) holding(term string) (found places) {
	begins := []byte("\x00" + term)
	at := bytes.Index(w.vocabulary, begins)
	if at < 0 {
		return found
	}
	first := bytes.Count(w.vocabulary[:at], []byte{0})
	for word := range bytes.Count(w.vocabulary[at:], begins) {
		for text := range w.strings.numbers(first+word, w.entries.len()) {
			for place := range w.entries.numbers(text, MaxEntries) {
				found[place/64] |= 1 << (place % 64)
			}
		}
	}
	return found
}

type wordsBuilder struct {
	// terms has each one's strings, and words the same lists by the word as it was written.
	terms, words map[string]*list
	// numbers has each string's place in entries.
	numbers map[string]int
	entries []*list
}

func newWordsBuilder() wordsBuilder {
	return wordsBuilder{terms: map[string]*list{}, words: map[string]*list{}, numbers: map[string]int{}}
}

func (b *wordsBuilder) add(place int, quoted []byte) {
	if isMachineText(quoted) {
		return
	}
	number, seen := b.numbers[string(quoted)]
	if !seen {
		number = len(b.entries)
		b.numbers[string(quoted)], b.entries = number, append(b.entries, new(list))
		for word := range strings.FieldsFuncSeq(string(unquote(quoted)), endsWord) {
			b.stringsOf(word).add(number)
		}
	}
	b.entries[number].add(place)
}

func (b *wordsBuilder) stringsOf(word string) *list {
	if b.words[word] == nil {
		term := fold(word)
		if b.terms[term] == nil {
			b.terms[term] = new(list)
		}
		b.words[word] = b.terms[term]
	}
	return b.words[word]
}

func (b *wordsBuilder) encode() []byte {
	var vocabulary []byte
	var holders []*list
	for _, term := range slices.Sorted(maps.Keys(b.terms)) {
		vocabulary, holders = append(append(vocabulary, 0), term...), append(holders, b.terms[term])
	}
	stored := append(binary.AppendUvarint(nil, uint64(len(vocabulary))), vocabulary...)
	return appendLists(appendLists(stored, holders), b.entries)
}
