package document

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldmarkhtml "github.com/yuin/goldmark/renderer/html"
)

func TestMarkdownTableReadsAsInTheUK(t *testing.T) {
	want := `## List

| Code | Count | Sum | Day | At | Blank |
| --- | --- | --: | --- | --- | --- |
| 007 | -4,812 | £1,234.50 | 4 Mar 2026 | 1 Jul 2026 00:30:00 BST |  |

None.
`
	if got := string(render(t, Markdown, holding(typed(), column()))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// everywhere returns a document with text in each of its 13 kinds of place.
func everywhere(text string) Document {
	return Document{Title: text, Subtitle: text, Footer: text, Contents: true, Sections: []Section{{text, []Block{
		Subheading(text), Paragraph(text), Bullets{text}, Callout{Bad, text}, Facts{{text, text, false}},
		Table{Columns: []Column{{Heading: text}}, Rows: Rows([][]Cell{{Text(text)}})},
		Table{Columns: []Column{{}}, Empty: text},
	}}}}
}

func TestMarkdownTextNeverBecomesMarkup(t *testing.T) {
	parser := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(goldmarkhtml.WithUnsafe()))
	tag := regexp.MustCompile(`<[^>]*>`)
	parse := func(text string) (tags []string, shown string) {
		var page strings.Builder
		if err := parser.Convert(render(t, Markdown, everywhere(text)), &page); err != nil {
			t.Fatal(err)
		}
		flat := strings.ReplaceAll(page.String(), "<br>", " ")
		return tag.FindAllString(flat, -1), html.UnescapeString(tag.ReplaceAllString(flat, ""))
	}
	harmless, _ := parse("word")
	for _, text := range []string{
		`a|b\|c\`, "<img src=x>", "[a](https://example.com)", "![a](b)", "https://example.com", "www.example.com",
		"a@example.com", "**a** _b_ ~~c~~ `d`", "&lt;", "# a #", "- a", "+ a", "12. a", "1)", "---", "===", "> a",
		"```", "a\n# b", "[x] a", "[a]: b",
	} {
		tags, shown := parse(text)
		if !slices.Equal(tags, harmless) {
			t.Errorf("%q changed the markup to %v", text, tags)
		}
		if n := strings.Count(shown, strings.ReplaceAll(text, "\n", " ")); n != 13 {
			t.Errorf("%q is shown intact %d times in %q", text, n, shown)
		}
	}
}

func TestMarkdownCodeSpansCannotBeClosedEarly(t *testing.T) {
	got := string(render(t, Markdown, holding(Facts{{"A", "ab_1", true}, {"B", "`<b>", true}})))
	if want := "- **A:** `ab_1`\n- **B:** \\`&lt;b&gt;\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
