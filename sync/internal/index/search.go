package index

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

// A Candidate is an entry that the index cannot rule out for a query. It has every word
// of each phrase within one string, but only reading it shows whether they are in order.
type Candidate struct {
	Entry
	Rank Rank
}

// A Rank says where an entry has a query's words. The best is the lowest.
type Rank int

// The ranks.
const (
	AllInTitle Rank = iota
	SomeInTitle
	// InOwnText means in strings that few entries share.
	InOwnText
	// InBoilerplate means that some word is only in strings that many share, such as a rubric's.
	InBoilerplate
	// Ranks is how many there are.
	Ranks
)

// maxOwnText is the most entries of a segment that can share a string before it counts as
// boilerplate. It allows for the versions of one record, which repeat its strings.
const maxOwnText = 12

// Candidates yields the segment's candidates for a query, newest first.
func (s *Segment) Candidates(w Words, q words.Query) iter.Seq[Candidate] {
	return func(yield func(Candidate) bool) {
		all, own := w.holding(q)
		titles := titleCounter{query: q, segment: s}
		for place := range all.backward() {
			if place >= len(s.rows) {
				continue
			}
			c := Candidate{s.Entry(s.First + int64(place)), InBoilerplate}
			switch inTitle := titles.count(c.row); {
			case inTitle == len(q):
				c.Rank = AllInTitle
			case inTitle > 0:
				c.Rank = SomeInTitle
			case own.has(place):
				c.Rank = InOwnText
			}
			if !yield(c) {
				return
			}
		}
	}
}

// titleFields gives the place of each kind's title among its outline's fields, by subject type.
var titleFields = func() map[string]int {
	fields := map[string]int{}
	for _, kind := range record.AllKinds() {
		if i := slices.Index(kind.OutlineFields(), kind.TitleField()); i >= 0 {
			fields[kind.Name] = i
		}
	}
	return fields
}()

// A titleCounter counts a query's phrases in titles, once for each distinct title.
type titleCounter struct {
	query   words.Query
	segment *Segment
	counts  map[uint16]int
}

func (t *titleCounter) count(r *row) int {
	field, titled := titleFields[t.segment.texts.at(r.subjectType)]
	if !titled || field >= int(r.fields) {
		return 0
	}
	title := t.segment.values[int(r.outline)+field]
	n, known := t.counts[title]
	if !known {
		if t.counts == nil {
			t.counts = map[uint16]int{}
		}
		n = t.query.Count(string(unquote([]byte(t.segment.texts.at(title)))))
		t.counts[title] = n
	}
	return n
}

// holding returns the places of the entries that may match, and of those that do so without boilerplate.
func (w Words) holding(q words.Query) (all, own bitSet) {
	for i, phrase := range q {
		inAny, inOwn := newBitSet(MaxEntries), newBitSet(MaxEntries)
		for text := range w.stringsHolding(phrase).backward() {
			isOwn := w.entries.atMost(text, maxOwnText)
			for place := range w.entries.numbers(text, MaxEntries) {
				inAny.add(place)
				if isOwn {
					inOwn.add(place)
				}
			}
		}
		if i > 0 {
			inAny.intersect(all)
			inOwn.intersect(own)
		}
		all, own = inAny, inOwn
	}
	return all, own
}

// stringsHolding returns the strings in which each of the phrase's words begins a word.
func (w Words) stringsHolding(phrase words.Phrase) (all bitSet) {
	for i, word := range phrase.Words {
		found := newBitSet(w.entries.len())
		for term := range w.termsBeginning(indexedPart(word)) {
			for text := range w.strings.numbers(term, w.entries.len()) {
				found.add(text)
			}
		}
		if i > 0 {
			found.intersect(all)
		}
		all = found
	}
	return all
}

// termsBeginning yields the number of each term that begins with a folded prefix.
func (w Words) termsBeginning(prefix string) iter.Seq[int] {
	return func(yield func(int) bool) {
		// The vocabulary is sorted, so the terms that begin alike are neighbours.
		begins := []byte("\x00" + prefix)
		if at := bytes.Index(w.vocabulary, begins); at >= 0 {
			first := bytes.Count(w.vocabulary[:at], []byte{0})
			for i := range bytes.Count(w.vocabulary[at:], begins) {
				if !yield(first + i) {
					return
				}
			}
		}
		for _, r := range w.respellings {
			if strings.HasPrefix(r.folded, prefix) && !yield(r.term) {
				return
			}
		}
	}
}
