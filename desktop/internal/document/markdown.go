package document

import (
	"bufio"
	"io"
	"regexp"
	"strings"
)

// markdownWriter writes GitHub-flavoured Markdown. Its buffer keeps the first
// write error, so only long loops and the final flush look for one.
type markdownWriter struct {
	out     *bufio.Writer
	started bool
}

func writeMarkdown(w io.Writer, d Document) error {
	m := &markdownWriter{out: bufio.NewWriter(w)}
	m.text("# ", oneLine(d.Title))
	m.text("", d.Subtitle)
	m.text("Created ", Time(d.Created).String())
	for _, section := range d.Sections {
		m.text("## ", oneLine(section.Heading))
		if err := section.eachBlock(m.block); err != nil {
			return err
		}
	}
	m.text("---\n\n", d.Footer)
	return m.out.Flush()
}

func (m *markdownWriter) block(block Block) error {
	switch block := block.(type) {
	case Paragraph:
		m.text("", string(block))
	case Subheading:
		m.text("### ", oneLine(string(block)))
	case Callout:
		m.text("> ", block.Text)
	case Bullets:
		m.separate()
		for _, item := range block {
			m.line("- " + escapeBlock(item))
		}
	case Facts:
		m.separate()
		for _, fact := range block {
			m.line("- **" + escapeInline(fact.Label) + ":** " + markdownValue(fact.Value, fact.Mono))
		}
	case Table:
		return m.table(block)
	case LineChart:
		m.text("", block.Caption)
		return m.table(block.table())
	}
	return nil
}

func (m *markdownWriter) table(t Table) error {
	headed := false
	count, err := t.eachRow(func(cells []Cell) error {
		if !headed {
			m.header(t.Columns)
			headed = true
		}
		fields := make([]string, len(cells))
		for i, cell := range cells {
			fields[i] = markdownValue(cell.String(), t.Columns[i].Mono)
		}
		_, err := m.out.WriteString(markdownRow(fields) + "\n")
		return err
	})
	if count == 0 {
		m.text("", t.emptyText())
	}
	return err
}

func (m *markdownWriter) header(columns []Column) {
	var headings, rules []string
	for _, column := range columns {
		rule := "---"
		if column.Right {
			rule = "--:"
		}
		headings, rules = append(headings, escapeInline(column.Heading)), append(rules, rule)
	}
	m.separate()
	m.line(markdownRow(headings))
	m.line(markdownRow(rules))
}

func markdownRow(fields []string) string { return "| " + strings.Join(fields, " | ") + " |" }

// text writes s as a block of its own, or nothing if s is blank.
func (m *markdownWriter) text(markup, s string) {
	s = escapeBlock(s)
	if s != "" {
		m.separate()
		m.line(markup + s)
	}
}

func (m *markdownWriter) separate() {
	if m.started {
		m.line("")
	}
	m.started = true
}

func (m *markdownWriter) line(s string) { _, _ = m.out.WriteString(s + "\n") }

var (
	// The last three pairs stop bare addresses from becoming links.
	inlineMarkup = strings.NewReplacer(
		`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`, "[", `\[`, "]", `\]`,
		"|", `\|`, "#", `\#`, "$", `\$`, "&", "&amp;", "<", "&lt;", ">", "&gt;", "\n", "<br>", "\t", " ",
		"://", `\://`, "www.", `www\.`, "@", `\@`,
	)
	listMarker = regexp.MustCompile(`^(?:[-+]|\d+[.)](?: |$))`)
	plainCode  = regexp.MustCompile(`^[\w+/=:.-]+$`)
)

func escapeInline(s string) string { return inlineMarkup.Replace(strings.TrimSpace(clean(s))) }

// escapeBlock also escapes what has a meaning only at the start of a line.
func escapeBlock(s string) string {
	s = escapeInline(s)
	if listMarker.MatchString(s) {
		sign := strings.IndexAny(s, "-+.)")
		return s[:sign] + `\` + s[sign:]
	}
	return s
}

// markdownValue uses a code span only where nothing needs escaping, since
// escapes do not work inside one.
func markdownValue(s string, mono bool) string {
	if mono && plainCode.MatchString(s) {
		return "`" + s + "`"
	}
	return escapeInline(s)
}
