package index

import (
	"bytes"
	"iter"
	"slices"
	"sort"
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
			switch inTitle := titles.count(place); {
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

// findTitles returns the place in texts of each row's title, or 0 if it has none.
func (s *Segment) findTitles() []uint16 {
	titles := make([]uint16, len(s.rows))
	for i, r := range s.rows {
		if field, titled := titleFields[s.texts.at(r.subjectType)]; titled && field < int(r.fields) {
			titles[i] = s.values[int(r.outline)+field]
		}
	}
	return titles
}

// A titleCounter counts a query's phrases in titles, once for each distinct title.
type titleCounter struct {
	query   words.Query
	segment *Segment
	// counts are by place in texts. Each is one more than the count, or 0 until that is known.
	counts []int32
}

func (t *titleCounter) count(place int) int {
	title := t.segment.titles()[place]
	if title == 0 {
		return 0
	}
	if t.counts == nil {
		t.counts = make([]int32, t.segment.texts.len())
	}
	if t.counts[title] == 0 {
		t.counts[title] = 1 + int32(t.query.Count(string(unquote([]byte(t.segment.texts.at(title))))))
	}
	return int(t.counts[title]) - 1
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
		from := sort.Search(len(w.vocabulary), func(at int) bool { return string(w.termAt(at, len(prefix))) >= prefix })
		below := sort.Search(len(w.vocabulary), func(at int) bool { return string(w.termAt(at, len(prefix))) > prefix })
		if from < below {
			first := bytes.Count(w.vocabulary[:from], []byte{0})
			for i := range bytes.Count(w.vocabulary[from:below], []byte{0}) {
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

// termAt returns up to length bytes of the term that a byte of the vocabulary is in, or is the NUL before.
func (w Words) termAt(at, length int) []byte {
	term := w.vocabulary[bytes.LastIndexByte(w.vocabulary[:at+1], 0)+1:]
	term, _, _ = bytes.Cut(term[:min(len(term), length)], []byte{0})
	return term
}
