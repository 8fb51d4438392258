package view

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

// A Context is the fields in which a search found its words, with those words marked.
type Context []words.Piece

// String returns the text without its marks.
func (c Context) String() string {
	var text strings.Builder
	for _, piece := range c {
		text.WriteString(piece.Text)
	}
	return text.String()
}

// A passage is a field, or a cell of a table, that has some of a query's phrases.
type passage struct {
	value   record.Value
	label   string
	inRow   bool
	matches []words.Match
}

// passagesOf returns an entry's passages: those of its fields, and then those in its tables.
func passagesOf(line Line, q words.Query) (passages []passage) {
	var visit func(value record.Value, label string, inRow bool)
	visit = func(value record.Value, label string, inRow bool) {
		switch value.Type {
		case record.Rows:
			for _, cell := range slices.Concat(value.Rows()...) {
				visit(cell, label, true)
			}
		case record.Text, record.LongText, record.Choice, record.Date, record.Lines:
			if matches := q.Matches(value.Input()); matches != nil {
				passages = append(passages, passage{value, label, inRow, matches})
			}
		default: // Search does not look at numbers, times or references.
		}
	}
	var values []record.Value
	if line.Record != nil {
		values = record.Values(line.Record)
	}
	for _, value := range append(values, line.Said()...) {
		visit(value, value.Label, false)
	}
	slices.SortStableFunc(passages, func(a, b passage) int { return compareBools(a.inRow, b.inRow) })
	return passages
}

// contextOf quotes the passage with the most phrases, and then others until each phrase has been shown.
func (v *View) contextOf(passages []passage, q words.Query) (context Context) {
	shown := map[int]bool{}
	unshown := func(p passage) int {
		phrases := map[int]bool{}
		for _, m := range p.matches {
			if !shown[m.Phrase] {
				phrases[m.Phrase] = true
			}
		}
		return len(phrases)
	}
	for len(passages) > 0 {
		best := slices.MaxFunc(passages, func(a, b passage) int { return unshown(a) - unshown(b) })
		if unshown(best) == 0 {
			break
		}
		for _, m := range best.matches {
			shown[m.Phrase] = true
		}
		if context != nil {
			context = append(context, words.Piece{Text: " · "})
		}
		context = append(context, words.Piece{Text: best.label + ": "})
		context = append(context, q.Excerpt(best.value.Show(v.Name))...)
	}
	return context
}
