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
type Words struct {
	// vocabulary is the words in order, each after a NUL.
	vocabulary []byte
	// starts has, in four bytes each, where each word's list begins in lists, and where the last ends.
	starts []byte
	// lists has, for each word, the steps from one entry that holds it to the next, as uvarints, and then a 0.
	lists []byte
}

// DecodeWords reads the stored words of the segment that begins at first.
func DecodeWords(first int64, stored []byte) (w Words, err error) {
	in := open(first, stored)
	w.vocabulary = in.bytes(in.number(math.MaxInt32))
	w.starts = in.bytes(4 * (bytes.Count(w.vocabulary, []byte{0}) + 1))
	w.lists = in.rest
	for i := 0; !in.failed && i < len(w.starts)/4; i++ {
		in.failed = w.start(i) > len(w.lists) || i > 0 && w.start(i) < w.start(i-1)
	}
	if in.failed {
		return Words{}, ErrCorrupt
	}
	return w, nil
}

func (w Words) start(word int) int { return int(binary.LittleEndian.Uint32(w.starts[4*word:])) }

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

// The words that begin with a term are neighbours, and so are their lists.
func (w Words) holding(term string) (found places) {
	begins := []byte("\x00" + term)
	at := bytes.Index(w.vocabulary, begins)
	if at < 0 {
		return found
	}
	first := bytes.Count(w.vocabulary[:at], []byte{0})
	in := reader{rest: w.lists[w.start(first):w.start(first+bytes.Count(w.vocabulary[at:], begins))]}
	for place := -1; len(in.rest) > 0; {
		if step := in.number(MaxEntries - place); step == 0 {
			place = -1
		} else {
			place += step
			found[place/64] |= 1 << (place % 64)
		}
	}
	return found
}

type wordsBuilder struct {
	terms map[string]*list
	// Versions of a record repeat most of its text, so a string is split, and a word folded, only once.
	strings map[string][]*list
	words   map[string]*list
}

// A list is the places of the entries that hold one term.
type list struct {
	steps []byte
	last  int
}

func newWordsBuilder() wordsBuilder {
	return wordsBuilder{map[string]*list{}, map[string][]*list{}, map[string]*list{}}
}

func (b wordsBuilder) add(place int, quoted []byte) {
	if isMachineText(quoted) {
		return
	}
	lists, seen := b.strings[string(quoted)]
	if !seen {
		for word := range strings.FieldsFuncSeq(string(unquote(quoted)), endsWord) {
			lists = append(lists, b.listOf(word))
		}
		b.strings[string(quoted)] = lists
	}
	for _, l := range lists {
		if l.last != place {
			l.steps, l.last = binary.AppendUvarint(l.steps, uint64(place-l.last)), place
		}
	}
}

func (b wordsBuilder) listOf(word string) *list {
	l := b.words[word]
	if l == nil {
		term := fold(word)
		if l = b.terms[term]; l == nil {
			l = &list{last: -1}
			b.terms[term] = l
		}
		b.words[word] = l
	}
	return l
}

func (b wordsBuilder) encode() []byte {
	var vocabulary, lists []byte
	starts := make([]byte, 4)
	for _, term := range slices.Sorted(maps.Keys(b.terms)) {
		vocabulary = append(append(vocabulary, 0), term...)
		lists = append(append(lists, b.terms[term].steps...), 0)
		starts = binary.LittleEndian.AppendUint32(starts, uint32(len(lists)))
	}
	return slices.Concat(binary.AppendUvarint(nil, uint64(len(vocabulary))), vocabulary, starts, lists)
}
