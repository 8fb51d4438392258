package replica

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// maxSearch is the greatest length of a search, in characters. The rest is ignored.
const maxSearch = 200

// A Hit is one version of a record that a search found.
type Hit struct {
	evidence.Checked
	// Snippet is the matching stretch of the record's text.
	Snippet string
}

// Search returns the newest matching version of each record that has ever held
// all the typed words, newest first. Each word matches as a prefix, whatever its
// case and accents. Nothing typed is syntax.
func (l Log) Search(typed string, limit int) (hits []Hit, err error) {
	characters := []rune(typed)
	terms := slices.Compact(slices.Sorted(index.Terms(string(characters[:min(len(characters), maxSearch)]))))
	if len(terms) == 0 {
		return nil, nil
	}
	seqs, err := l.holding(terms, limit)
	if err != nil {
		return nil, err
	}
	for entry, err := range l.Pick(seqs...) {
		if err != nil {
			return nil, err
		}
		// A body may have been erased since the index was read.
		if entry.Body == nil {
			continue
		}
		snippet, holds := snippetOf(index.Texts(&entry), terms)
		if !holds {
			return nil, l.replica.noteDamage(badIndex(entry.Parsed.Seq))
		}
		hits = append(hits, Hit{entry, snippet})
	}
	return hits, nil
}

// PrepareSearch reads what [Log.Search] needs, so that the first search is as quick as the rest.
func (l Log) PrepareSearch() error {
	_, err := l.holding(nil, 1)
	return err
}

func (l Log) holding(terms []string, limit int) (seqs []int64, err error) {
	x, err := l.index()
	if err != nil {
		return nil, err
	}
	type subject struct {
		kind string
		id   uuid.UUID
	}
	seen := map[subject]bool{}
	for _, segment := range slices.Backward(x.Segments()) {
		if segment.First >= l.Size {
			continue
		}
		words, err := segment.Words()
		if err != nil {
			return nil, l.replica.noteDamage(err)
		}
		for place := range words.Holding(terms) {
			seq := segment.First + int64(place)
			if len(seqs) >= limit {
				return seqs, nil
			} else if seq >= min(segment.Below, l.Size) {
				continue
			}
			if e := segment.Entry(seq); !seen[subject{e.SubjectType(), e.Subject()}] {
				seqs, seen[subject{e.SubjectType(), e.Subject()}] = append(seqs, seq), true
			}
		}
	}
	return seqs, nil
}

const snippetWords = 14

// snippetOf returns the stretch of the texts that has the most terms, and whether the texts have them all.
func snippetOf(texts, terms []string) (snippet string, holdsAll bool) {
	words := strings.Fields(strings.Join(texts, " · "))
	// has says, for each word, which terms it has.
	has, found := make([][]string, len(words)), map[string]bool{}
	for i, word := range words {
		for part := range index.Terms(word) {
			for _, term := range terms {
				if strings.HasPrefix(part, term) {
					has[i], found[term] = append(has[i], term), true
				}
			}
		}
	}
	start, most := 0, 0
	for i := range words {
		if has[i] != nil {
			// A little of what leads up to the first word helps to place it.
			from := max(i-2, 0)
			near := slices.Compact(slices.Sorted(slices.Values(slices.Concat(has[from:min(from+snippetWords, len(has))]...))))
			if len(near) > most {
				start, most = from, len(near)
			}
		}
	}
	end := min(start+snippetWords, len(words))
	snippet = strings.Trim(strings.Join(words[start:end], " "), " ·")
	if start > 0 {
		snippet = "…" + snippet
	}
	if end < len(words) {
		snippet += "…"
	}
	return snippet, len(found) == len(terms)
}
