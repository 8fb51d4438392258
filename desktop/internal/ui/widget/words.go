package widget

import (
	"cmp"
	"fmt"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
)

// Number writes a number with commas between its thousands.
func Number[N int | int64](n N) string { return evidence.Number(int64(n)) }

// Count writes a number and its noun, which is in the plural unless the number is 1.
func Count[N int | int64](n N, noun string) string {
	return Number(n) + " " + noun + If(n == 1, "", "s")
}

// OrDash returns the text, or a dash if it is empty.
func OrDash(text string) string { return cmp.Or(text, "–") }

// FileSize writes a number of bytes in KB or MB.
func FileSize(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d KB", (bytes+1023)>>10)
	}
	return fmt.Sprintf("%.1f MB", float64(bytes)/(1<<20))
}

// Cells returns a cell with no tone for each text.
func Cells(texts ...string) (cells []view.Cell) {
	for _, text := range texts {
		cells = append(cells, view.Cell{Text: text})
	}
	return cells
}

// If returns one of two values. It lets a layout be written as one expression.
func If[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}
