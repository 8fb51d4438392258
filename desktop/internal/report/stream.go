package report

import (
	"iter"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
)

// A source is a column, and how to fill it from a row's subject.
type source[T any] struct {
	document.Column
	cell func(T) document.Cell
}

func textOf[T any](heading string, weight float64, text func(T) string) source[T] {
	return source[T]{column(heading, weight), func(subject T) document.Cell { return document.Text(text(subject)) }}
}

// asOfColumn dates each row, since a CSV file has nowhere else to say it.
func asOfColumn[T any](v *view.View) source[T] {
	cell := timeCell(v.Now.Truncate(time.Second))
	return source[T]{column("As of", 0), func(T) document.Cell { return cell }}
}

// streamed returns a table that makes each row as it is written.
func streamed[T any](v *view.View, sources []source[T], subjects iter.Seq2[T, error], empty string) document.Table {
	t := document.Table{Empty: empty}
	for _, s := range sources {
		t.Columns = append(t.Columns, s.Column)
	}
	t.Rows = func(yield func([]document.Cell, error) bool) {
		row := make([]document.Cell, len(sources))
		for subject, err := range subjects {
			if err != nil {
				yield(nil, err)
				return
			}
			for i, s := range sources {
				row[i] = s.cell(subject)
			}
			if !yield(row, nil) {
				return
			}
		}
		if err := v.Err(); err != nil {
			yield(nil, err)
		}
	}
	return t
}
