package reading

import (
	"encoding/base64"
	"encoding/xml"
	"html"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// ink is all of a text that a reader must be shown: whatever is not a space, or hidden for safety.
func ink(text string) string { return strings.Join(strings.Fields(clean(text)), "") }

// The standard library writes each format, and each reader must give back the text that went in.
func FuzzATextSurvivesEachFormat(f *testing.F) {
	for _, seed := range []string{
		"Fees of £500\r\nwere <not> disclosed &amp; \u202eso", strings.Repeat("é", pageBytes), strings.Repeat("a b\n", pageLines+1),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		unwritable := func(r rune) bool {
			return unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) || r == 0xfffe || r == 0xffff
		}
		if !utf8.ValidString(text) || strings.ContainsFunc(text, unwritable) {
			t.Skip()
		}
		// A first line of its own keeps a plain file from being taken for another format.
		text = "An example of a letter, long enough to be sniffed as one.\n\n" + strings.ReplaceAll(text, "%PDF", "") + "\nEnd"
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(text)) // A builder takes anything.
		mail := func(mediaType, body string) []byte {
			return []byte(mailHead + "Content-Type: " + mediaType + "; charset=utf-8\r\n" +
				"Content-Transfer-Encoding: base64\r\n\r\n" + base64.StdEncoding.EncodeToString([]byte(body)))
		}
		const from = "From: a@firm.example"
		for name, c := range map[string]struct {
			file []byte
			want string
		}{
			"UTF-8":     {[]byte(text), text},
			"UTF-16":    {wide("\ufeff" + text), text},
			"Word":      {wordFile(t, "<w:p><w:r><w:t>"+escaped.String()+"</w:t></w:r></w:p>"), text + "[Comments] Is this so?"},
			"mail":      {mail("text/plain", text), from + text},
			"HTML mail": {mail("text/html", "<p>"+html.EscapeString(text)), from + text},
		} {
			pages, err := mustOpen(t, c.file).Texts(t.Context())
			if got := ink(strings.Join(pages, "")); err != nil || got != ink(c.want) {
				t.Fatalf("as %s, %q came back as %q, %v", name, text, pages, err)
			}
		}
	})
}

func FuzzPagesAreSafeAndBoundedAndLoseNothing(f *testing.F) {
	for _, seed := range []string{"Zo\xeb\x1b[2J\r\n", "\xfe\xff\x00A\xd8\x00", "a\x00b\x00", strings.Repeat("€", pageBytes)} {
		f.Add([]byte(seed), uint8(70))
	}
	f.Fuzz(func(t *testing.T, content []byte, repeats uint8) {
		text := clean(strings.Repeat(decode(content[:min(len(content), 2*pageBytes)]), int(repeats)))
		pages := paginate(text)
		for _, page := range pages {
			if len(page) > pageBytes || strings.Count(page, "\n") >= pageLines || !utf8.ValidString(page) || clean(page) != page {
				t.Fatalf("%q has the page %q", content, page)
			}
		}
		if strings.ReplaceAll(strings.Join(pages, ""), "\n", "") != strings.ReplaceAll(text, "\n", "") {
			t.Fatalf("%q is cut into %q", text, pages)
		}
	})
}
