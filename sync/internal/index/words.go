package index

import (
	"bytes"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/shared/words"
)

// Words say which of a segment's entries hold each word. They are searched as they are stored.
//
// Versions of a record repeat most of its strings. So a word leads to the strings
// that it is in, and a string to the entries that hold it.
type Words struct {
	// vocabulary is the words in order, each after a NUL.
	vocabulary       []byte
	strings, entries lists
	respellings      []respelling
}

// DecodeWords reads the stored words of the segment that begins at first.
func DecodeWords(first int64, stored []byte) (Words, error) {
	in := open(first, stored)
	w := Words{vocabulary: in.bytes(in.number(math.MaxInt32)), strings: in.lists(), entries: in.lists()}
	if in.failed || len(in.rest) > 0 || w.strings.len() != bytes.Count(w.vocabulary, []byte{0}) {
		return Words{}, ErrCorrupt
	}
	w.respellings = respellingsOf(w.vocabulary)
	return w, nil
}

// A respelling is a term of the vocabulary that a search spells otherwise: "łukasz" as "lukasz".
// They are worked out on reading, so the stored bytes do not depend on that table of letters.
type respelling struct {
	folded string
	term   int
}

func respellingsOf(vocabulary []byte) (all []respelling) {
	term, counted := -1, 0
	for at := 0; at < len(vocabulary); at++ {
		if vocabulary[at] < utf8.RuneSelf {
			continue
		}
		start := bytes.LastIndexByte(vocabulary[:at], 0) + 1
		stored, _, _ := bytes.Cut(vocabulary[start:], []byte{0})
		term += bytes.Count(vocabulary[counted:start], []byte{0})
		counted, at = start, start+len(stored)
		if folded := words.Fold(string(stored)); term >= 0 && folded != string(stored) {
			all = append(all, respelling{folded, term})
		}
	}
	return all
}

type wordsBuilder struct {
	// terms has each one's strings, and words the same lists by the word as it was written.
	terms, words map[string]*list
	// numbers has each string's place in entries.
	numbers map[string]int
	entries []*list
	// spare are lists made ahead, since a segment has thousands.
	spare []list
}

func (b *wordsBuilder) newList() *list {
	const atOnce, room = 128, 8
	if len(b.spare) == 0 {
		b.spare = make([]list, atOnce)
		steps := make([]byte, atOnce*room)
		for i := range b.spare {
			b.spare[i].steps = steps[i*room : i*room : (i+1)*room]
		}
	}
	l := &b.spare[0]
	b.spare = b.spare[1:]
	return l
}

func newWordsBuilder() wordsBuilder {
	return wordsBuilder{
		terms: make(map[string]*list, usualCount), words: make(map[string]*list, usualCount),
		numbers: make(map[string]int, usualCount),
	}
}

func (b *wordsBuilder) add(place int, quoted []byte) {
	if isMachineText(quoted) {
		return
	}
	number, seen := b.numbers[string(quoted)]
	if !seen {
		number = len(b.entries)
		b.numbers[string(quoted)], b.entries = number, append(b.entries, b.newList())
		for word := range strings.FieldsFuncSeq(string(unquote(quoted)), words.IsSeparator) {
			b.stringsOf(word).add(number)
		}
	}
	b.entries[number].add(place)
}

func (b *wordsBuilder) stringsOf(word string) *list {
	holders := b.words[word]
	if holders != nil {
		return holders
	}
	term := storedTerm(word)
	holders = b.terms[term]
	if holders == nil {
		holders = b.newList()
		b.terms[term] = holders
	}
	b.words[word] = holders
	return holders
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
