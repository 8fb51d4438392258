package document

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// readDOCX returns the names of the elements in every part, in order, and the text of them all.
func readDOCX(t *testing.T, d Document) (elements []string, text string) {
	t.Helper()
	file := render(t, DOCX, d)
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range archive.File {
		content, err := part.Open()
		for decoder := xml.NewDecoder(content); err == nil; {
			var token xml.Token
			token, err = decoder.Token()
			switch token := token.(type) {
			case xml.StartElement:
				elements = append(elements, token.Name.Local)
			case xml.CharData:
				text += string(token)
			}
		}
		if !errors.Is(err, io.EOF) {
			t.Fatalf("%s: %v", part.Name, err)
		}
	}
	return elements, text
}

func TestDOCXTextNeverBecomesMarkup(t *testing.T) {
	withChart := func(text string) Document {
		d := everywhere(text)
		d.Sections[0].Blocks = append(d.Sections[0].Blocks, LineChart{[]Point{{fourthOfMarch, 1}}, 1, text})
		return d
	}
	harmless, plain := readDOCX(t, withChart("<>"))
	for text, want := range map[string]string{
		`</w:t><w:fldSimple w:instr="DDE"/>`: "", `"'&amp;]]>`: "", "&#xA;": "", "{{.Title}}": "", "%s%d": "",
		"a\x00\u202E\uFFFF": "a[U+0000][U+202E][U+FFFF]",
	} {
		if want == "" {
			want = text
		}
		elements, shown := readDOCX(t, withChart(text))
		if !slices.Equal(elements, harmless) || shown != strings.ReplaceAll(plain, "<>", want) {
			t.Errorf("%q did not stay text:\n%s", text, shown)
		}
	}
}

// converted returns what LibreOffice makes of the file, in the format with that extension.
func converted(t *testing.T, path, extension string) string {
	t.Helper()
	if _, err := exec.LookPath("soffice"); err != nil {
		t.Skip("needs LibreOffice Writer")
	}
	dir := filepath.Dir(path)
	profile := "-env:UserInstallation=file://" + filepath.ToSlash(filepath.Join(dir, "profile"))
	command := exec.CommandContext(t.Context(), "soffice", profile, "--headless", "--convert-to", extension, "--outdir", dir, path)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("soffice: %v: %s", err, output)
	}
	return strings.TrimSuffix(path, "docx") + extension
}

func TestLibreOfficeReadsTheDOCX(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.docx")
	if err := os.WriteFile(path, render(t, DOCX, sample()), 0o600); err != nil {
		t.Fatal(err)
	}
	structure, err := os.ReadFile(converted(t, path, "fodt"))
	if err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]int{
		`<text:h [^>]*outline-level="1"`: 3, `<text:h [^>]*outline-level="2"`: 3, `<text:table-of-content `: 1,
		`<table:table table:name="Table`: 3, `<text:list-item`: 3, `<chart:series `: 1,
	} {
		if got := len(regexp.MustCompile(pattern).FindAll(structure, -1)); got != want {
			t.Errorf("got %d of %s, want %d", got, pattern, want)
		}
	}

	text, err := exec.Command("pdftotext", "-layout", converted(t, path, "pdf"), "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
	if len(pages) < 4 {
		t.Fatalf("got only %d pages:\n%s", len(pages), text)
	}
	for page, wanted := range map[int][]string{
		0:              {"Contents", "Terminations", "Page 1 of"},
		1:              {"match the firm’s signed checkpoint", "Risk score by month", "4 Apr 2025", "100"},
		len(pages) - 1: {"Hash", "breach.update", "Checkpoint example.com/log", sample().Title},
	} {
		for _, want := range wanted {
			if !strings.Contains(pages[page], want) {
				t.Errorf("page %d lacks %q:\n%s", page+1, want, pages[page])
			}
		}
	}
}
