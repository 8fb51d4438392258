package replica

import (
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/internal/index"
)

// A Hit is one version of a record that [Log.Search] found.
type Hit struct {
	evidence.Checked
	// Snippet is the matching stretch of the record's text.
	Snippet string
}

// Search returns the newest matching version of each record that has ever held
// all the typed words, newest first. Each word matches as a prefix, whatever its
// case and accents. Nothing typed is syntax, and only its first 200 characters count.
//
// Deprecated: Use [Log.Find], which ranks what it finds.
func (l Log) Search(typed string, limit int) (hits []Hit, err error) {
	characters := []rune(typed)
	plain := strings.FieldsFunc(string(characters[:min(len(characters), 200)]), words.IsSeparator)
	q := words.Parse(strings.Join(plain, " "))
	// With one rank for all, the newest is first.
	found, err := l.find(q, limit, func(index.Candidate) (index.Rank, bool) { return index.AllInTitle, true })
	for _, entry := range found.Entries {
		var snippet strings.Builder
		for _, piece := range q.Excerpt(strings.Join(index.Texts(&entry), " · ")) {
			snippet.WriteString(piece.Text)
		}
		hits = append(hits, Hit{entry, snippet.String()})
	}
	return hits, err
}
