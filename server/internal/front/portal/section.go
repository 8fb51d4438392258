package portal

import "strings"

// A section is a card on a page. It shows whichever of its members it has, in this order.
type section struct {
	Title, Text string
	// Tone colours the card as it does a [value].
	Tone  string
	Codes []string
	Facts []fact
	Table *table
	Parts []section
	Links []link
}

// A fact is a value with its label.
type fact struct {
	Label string
	Value value
}

// A value is a piece of text, and how to set it.
type value struct {
	Text, Href string
	// Note is a second, quieter line.
	Note string
	// Tone makes it a badge: "good", "warn", "bad", "busy" or "plain".
	Tone string
	// Code is for text to be copied exactly.
	Code bool
}

// Words lets code wrap at its spaces, rather than between the hyphens of a flag.
func (v value) Words() []string { return strings.Fields(v.Text) }

// A table's rows stack on a phone, where each cell takes its column's label.
type table struct {
	Columns []column
	Rows    [][]value
}

type column struct {
	Label   string
	Numeric bool
}

func tableOf(labels ...string) *table {
	t := new(table)
	for _, label := range labels {
		t.Columns = append(t.Columns, column{Label: label})
	}
	return t
}

func (t *table) add(row ...value) { t.Rows = append(t.Rows, row) }
