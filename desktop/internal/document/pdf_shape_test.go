package document

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/go-text/typesetting/fontscan"
)

func withNoFontsInstalled(t *testing.T) {
	installed := installedFonts
	installedFonts = func() []fontscan.Footprint { return nil }
	t.Cleanup(func() { installedFonts = installed })
}

func TestPDFWarnsOfCharactersThatNoFontHas(t *testing.T) {
	withNoFontsInstalled(t)
	d := holding(Paragraph("Director: 王"))
	if warning, err := WriteAndWarn(io.Discard, PDF, d); err != nil || !strings.Contains(warning, "U+738B") {
		t.Errorf("got %q, %v", warning, err)
	}
	if page := pagesOf(t, d)[0]; !strings.Contains(page, "[U+738B]") || !strings.Contains(page, "has no font") {
		t.Errorf("the page is %s", page)
	}
	for _, format := range []Format{PDF, Markdown} {
		if warning, err := WriteAndWarn(io.Discard, format, holding(Paragraph("محمد \u202e"))); warning != "" || err != nil {
			t.Errorf("%s: got %q, %v", format, warning, err)
		}
	}
}

func TestPDFJoinsArabicWithNoFontInstalled(t *testing.T) {
	withNoFontsInstalled(t)
	r, err := newReport(Document{})
	if err != nil {
		t.Fatal(err)
	}
	r.newPage()
	p := pen{r.regular, bodySize, ink}
	before, name, after := p.cutShaped("Mr محمد 2 علي (director)")
	if before != "Mr " || name != "محمد 2 علي" || after != " (director)" {
		t.Fatalf("cut as %q, %q, %q", before, name, after)
	}
	// Letters that join are narrower than those that stand alone.
	if joined := r.shaped(p, 0, 0, name); joined <= 0 || joined > p.width(name)-1 {
		t.Errorf("it is %.1f mm wide, and %.1f mm unjoined", joined, p.width(name))
	}
	if page := pagesOf(t, holding(Paragraph("Mr محمد")))[0]; strings.Contains(page, "[U+") || !strings.Contains(page, "ح") {
		t.Errorf("the page is %s", page)
	}
}

func TestPDFDrawsNamesInAnInstalledFont(t *testing.T) {
	for _, name := range []string{"王小明", "রহিম"} {
		var out bytes.Buffer
		d := holding(Paragraph("Director: " + name + "."))
		if warning, _ := WriteAndWarn(&out, PDF, d); warning != "" {
			t.Skip("needs fonts for Chinese and Bengali")
		}
		if page := pagesOf(t, d)[0]; !strings.Contains(page, name) || strings.Contains(page, "[U+") {
			t.Errorf("the page is %s", page)
		}
	}
}
