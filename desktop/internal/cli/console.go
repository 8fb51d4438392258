package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/sync/replica"
)

// A console is the one way to the user. Results go to standard output, as text
// or as JSON; notes, questions and progress go to standard error. Whatever passes
// through it is made safe for a terminal.
type console struct {
	ctx  context.Context
	json bool
	// out keeps its first error, for finish to report.
	out *bufio.Writer
	err error
	bar *progressbar.ProgressBar
	// codes are those in the environment that have not been used.
	codes []string
	// useBrowser means that no password or code is asked for.
	useBrowser bool
}

func newConsole(ctx context.Context, asJSON bool) *console {
	return &console{ctx: ctx, json: asJSON, out: bufio.NewWriter(os.Stdout), codes: splitCodes(os.Getenv(codeVariable))}
}

// disturbs reports whether a terminal might act on r, rather than show it.
func disturbs(r rune) bool {
	return r < ' ' || r > '~' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// reveal writes each disturbing character's code point in its place. In evidence,
// an attempt to disguise text is worth seeing.
func reveal(text, format string) string {
	var shown strings.Builder
	for _, r := range text {
		if disturbs(r) {
			fmt.Fprintf(&shown, format, r)
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

var breaks = strings.NewReplacer("\r\n", " / ", "\n", " / ", "\t", " ")

// safe returns text as one line, so that it cannot pass for other lines of output.
func safe(text string) string { return reveal(breaks.Replace(text), "[%U]") }

// say prints a line of text, unless the output is JSON.
func (c *console) say(format string, args ...any) {
	if !c.json {
		c.endProgress()
		fmt.Fprintln(c.out, safe(fmt.Sprintf(format, args...)))
	}
}

// heading starts a part of the text.
func (c *console) heading(text string) {
	c.say("")
	c.say("%s", text)
}

// emit prints a value as a line of JSON, if that is what the output is.
func (c *console) emit(value any) {
	if !c.json {
		return
	}
	text, err := json.Marshal(value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true), withoutStandIns)
	if c.err = cmp.Or(c.err, err); err == nil {
		c.sayJSON(text)
	}
}

// sayJSON prints compact JSON, in which a disturbing character can only be inside a string.
func (c *console) sayJSON(text []byte) {
	c.endProgress()
	fmt.Fprintln(c.out, reveal(string(text), `\u%04x`))
}

// note prints a line on standard error.
func (c *console) note(format string, args ...any) {
	c.endProgress()
	_ = c.out.Flush() // The error comes back at the last flush.
	fmt.Fprintln(os.Stderr, safe(fmt.Sprintf(format, args...)))
}

// facts prints labelled values, leaving out the empty ones.
func (c *console) facts(facts ...document.Fact) {
	width := 0
	for _, fact := range facts {
		if fact.Value != "" {
			width = max(width, len([]rune(fact.Label))+1)
		}
	}
	for _, fact := range facts {
		label := fact.Label + ":"
		for line := range strings.Lines(fact.Value) {
			c.say("  %-*s  %s", width, label, strings.TrimRight(line, "\r\n"))
			label = ""
		}
	}
}

func fact(label, value string) document.Fact { return document.Fact{Label: label, Value: value} }

// alignEvery bounds the rows held in memory to align a table's columns.
const alignEvery = 2000

// table prints a table as text.
func (c *console) table(t document.Table) error {
	if c.json {
		return nil
	}
	c.endProgress()
	aligned, rows := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0), 0
	for row, err := range t.Rows {
		if err = cmp.Or(err, c.ctx.Err()); err != nil {
			return err
		}
		if rows == 0 {
			fmt.Fprintln(aligned, joinCells(t.Columns, func(column document.Column) string { return column.Heading }))
		}
		fmt.Fprintln(aligned, joinCells(row, document.Cell.String))
		if rows++; rows%alignEvery == 0 {
			_ = aligned.Flush()
		}
	}
	if rows == 0 && t.Empty != "" {
		c.say("%s", t.Empty)
	}
	return aligned.Flush()
}

func joinCells[T any](cells []T, text func(T) string) string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = safe(text(cell))
	}
	return strings.Join(texts, "\t")
}

// textTable returns a table of plain text, under headings parted by commas.
func textTable(headings, empty string, rows [][]string) document.Table {
	table := document.Table{Empty: empty}
	for heading := range strings.SplitSeq(headings, ", ") {
		table.Columns = append(table.Columns, document.Column{Heading: heading})
	}
	cells := make([][]document.Cell, len(rows))
	for i, row := range rows {
		for _, text := range row {
			cells[i] = append(cells[i], document.Text(text))
		}
	}
	table.Rows = document.Rows(cells)
	return table
}

// quietFor spares a screen reader the bar of work that is soon over.
const quietFor = 500 * time.Millisecond

// progress returns a reporter that draws a bar, on a terminal only.
func (c *console) progress(doing string) replica.Progress {
	if !term.IsTerminal(int(os.Stderr.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	c.endProgress()
	began := time.Now()
	return func(done, total int64) {
		if c.bar == nil && done < total && time.Since(began) > quietFor {
			c.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetDescription(doing),
				progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond),
				progressbar.OptionClearOnFinish())
		}
		if c.bar != nil {
			_ = c.bar.Set64(min(done, total)) // A bar that cannot be drawn must not stop the work.
		}
	}
}

func (c *console) endProgress() {
	if c.bar != nil {
		_ = c.bar.Finish()
		c.bar = nil
	}
}
