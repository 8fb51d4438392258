package view

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

const (
	// maxSearch is the greatest length of a search, in characters.
	maxSearch = 200
	// shortlist is how many of the index's best are read, to be put in their final order.
	shortlist = 120
)

// ErrBadSearch is matched by the errors that are the fault of what was typed.
var ErrBadSearch = errors.New("cannot search")

// A Hit is the newest version of a record that matches a search.
type Hit struct {
	Line
	// Past means that the record no longer matches.
	Past bool
	// Context is where the words were found, as in "Root cause: …the fee was late…".
	Context Context

	relevance relevance
}

// Results are what a search found, best first.
type Results struct {
	Hits []Hit
	// More means that the limit left some out.
	More bool
	// GaveUp means that a phrase's words were too common for every record that has them to be read.
	GaveUp bool
	// Query is what was typed, and Kind the kind that the search was narrowed to, if any.
	Query words.Query
	Kind  *record.Kind
}

// Caveat says what the results leave out, or is empty.
func (r Results) Caveat() string {
	switch {
	case r.GaveUp:
		return "Too many records have that phrase's words to read them all: add a word, or choose a kind."
	case r.More:
		return "There are more: add a word, or choose a kind."
	}
	return ""
}

// Search finds up to limit records that have ever held all that was typed: words, which may be
// the starts of words, and "phrases". Either kind or a typed kind:breach narrows it to one kind.
func (v *View) Search(typed string, kind *record.Kind, limit int) (Results, error) {
	if utf8.RuneCountInString(typed) > maxSearch {
		return Results{}, fmt.Errorf("%w for more than %d characters", ErrBadSearch, maxSearch)
	}
	typed, kind, err := cutKind(typed, kind)
	if err != nil {
		return Results{}, err
	}
	q := words.Parse(typed)
	if len(q) == 0 {
		return Results{}, nil
	}
	found, err := v.Log.Find(q, kind, max(limit+1, shortlist))
	if err != nil {
		return Results{}, err
	}
	hits := make([]Hit, len(found.Entries))
	for i, entry := range found.Entries {
		hit := Hit{Line: v.Line(entry)}
		hit.Past = hit.Record != nil && v.Seq(hit.Record) != entry.Parsed.Seq
		passages := passagesOf(hit.Line, q)
		hit.Context, hit.relevance = v.contextOf(passages, q), relevanceOf(hit, passages, q)
		hits[i] = hit
	}
	slices.SortStableFunc(hits, func(a, b Hit) int { return b.relevance.compare(a.relevance) })
	return Results{hits[:min(limit, len(hits))], len(hits) > limit, found.GaveUp, q, kind}, v.Err()
}

var kindInSearch = regexp.MustCompile(`(?i)(?:^|\s)kind:(\S+)`)

// cutKind takes each kind:NAME out of a search, and returns the kind that it and the one chosen agree on.
func cutKind(typed string, chosen *record.Kind) (rest string, kind *record.Kind, err error) {
	for _, match := range kindInSearch.FindAllStringSubmatch(typed, -1) {
		named := record.Lookup(strings.ToLower(match[1]))
		if named == nil {
			var routes []string
			for _, k := range record.AllKinds() {
				routes = append(routes, k.Route)
			}
			return "", nil, fmt.Errorf("%w the kind %q: choose from %s", ErrBadSearch, match[1], strings.Join(routes, ", "))
		}
		if chosen != nil && chosen != named {
			return "", nil, fmt.Errorf("%w both %s and %s: choose one kind", ErrBadSearch, chosen.Nouns(), named.Nouns())
		}
		chosen = named
	}
	if chosen == record.RiskScores {
		return "", nil, fmt.Errorf("%w %s, which hold no one's own words: list them instead", ErrBadSearch, chosen.Nouns())
	}
	return kindInSearch.ReplaceAllString(typed, " "), chosen, nil
}

// A relevance orders hits by each of its members in turn. Equals stay in the index's order.
type relevance struct {
	// inTitle counts the phrases that are in the record's title.
	inTitle int
	// isTitle means that the title is just what was typed.
	isTitle bool
	// together means that one field has all the words, in the order typed.
	together bool
	// inFields means that no word is only in a table's rows, where a review has its rubric's text.
	inFields bool
	current  bool
}

func relevanceOf(hit Hit, passages []passage, q words.Query) relevance {
	asTyped := words.Phrase{Prefix: q[len(q)-1].Prefix}
	for _, phrase := range q {
		asTyped.Words = append(asTyped.Words, phrase.Words...)
	}
	var fields []string
	for _, p := range passages {
		if !p.inRow {
			fields = append(fields, p.value.Input())
		}
	}
	r := relevance{
		together: words.Query{asTyped}.Count(fields...) > 0, inFields: q.Count(fields...) == len(q), current: !hit.Past,
	}
	if hit.Record != nil && record.KindOf(hit.Record).TitleField() != nil {
		title := record.KindOf(hit.Record).TitleField().Of(hit.Record).Input()
		r.inTitle, r.isTitle = q.Count(title), words.Fold(title) == strings.Join(asTyped.Words, "")
	}
	return r
}

func (r relevance) compare(other relevance) int {
	return cmp.Or(r.inTitle-other.inTitle, compareBools(r.isTitle, other.isTitle), compareBools(r.together, other.together),
		compareBools(r.inFields, other.inFields), compareBools(r.current, other.current))
}

// compareBools puts false before true.
func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
