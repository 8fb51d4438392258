package reading

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strings"
)

// maxNesting bounds the depth of a Word document's XML, which the decoder keeps in memory.
const maxNesting = 1000

// wordParts are the parts of a Word document that hold text, in the order shown.
var wordParts = []struct{ pattern, heading string }{
	{"word/document*.xml", ""},
	{"word/footnotes.xml", "Footnotes"},
	{"word/endnotes.xml", "Endnotes"},
	{"word/comments.xml", "Comments"},
	{"word/header*.xml", "Header"},
	{"word/footer*.xml", "Footer"},
}

func openWord(ctx context.Context, content []byte) (*Document, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("Word document or zip file")
	}
	if partsLike(archive, wordParts[0].pattern) == nil {
		return nil, errOtherFormat
	}
	var sections []string
	var unpacked uint64
	for _, part := range wordParts {
		for _, file := range partsLike(archive, part.pattern) {
			// The zip reader fails if a part is longer than it claims.
			unpacked += min(file.UncompressedSize64, maxUnpacked+1)
			if unpacked > maxUnpacked {
				return nil, beyondLimit("unpacks to over %d MB", maxUnpacked>>20)
			}
			text, err := wordText(ctx, file)
			if err != nil {
				return nil, err
			}
			if text != "" && part.heading != "" {
				text = "[" + part.heading + "]\n" + text
			}
			if text != "" && !slices.Contains(sections, text) {
				sections = append(sections, text)
			}
		}
	}
	return textDocument(Word, strings.Join(sections, "\n\n"))
}

func partsLike(archive *zip.Reader, pattern string) (files []*zip.File) {
	for _, file := range archive.File {
		if matched, _ := path.Match(pattern, strings.ReplaceAll(file.Name, `\`, "/")); matched {
			files = append(files, file)
		}
	}
	return files
}

// wordMarks are what an element adds to the text where it starts and where it ends.
// Tracked changes are shown, since what was taken out can matter as much as what was left.
var wordMarks = map[string]struct{ start, end string }{
	"p": {end: "\n"}, "br": {start: "\n"}, "cr": {start: "\n"}, "tab": {start: "\t"}, "noBreakHyphen": {start: "-"},
	"del": {"[deleted: ", "]"}, "moveFrom": {"[moved from here: ", "]"}, "ins": {"[inserted: ", "]"},
}

// wordSkips are properties, which hold no text, and the second copy of a text box that is kept for old programs.
var wordSkips = []string{"pPr", "rPr", "trPr", "Fallback"}

func wordText(ctx context.Context, file *zip.File) (string, error) {
	part, err := file.Open()
	if err != nil {
		return "", damaged(Word)
	}
	defer part.Close()
	var w wordWriter
	for decoder := xml.NewDecoder(part); ctx.Err() == nil; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.TrimSpace(string(w.text)), nil
		} else if err != nil || len(w.open) > maxNesting {
			return "", damaged(Word)
		} else if len(w.text) > maxText {
			return "", errTooMuchText
		}
		w.add(token)
	}
	return "", ctx.Err()
}

// A wordWriter turns a part's XML into text, with each row of a table on a line.
type wordWriter struct {
	text []byte
	// open names the elements that have started and not ended. skipped counts those that are among the wordSkips.
	open    []string
	skipped int
}

func (w *wordWriter) add(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		w.open = append(w.open, token.Name.Local)
		if slices.Contains(wordSkips, token.Name.Local) {
			w.skipped++
		}
		w.write(wordMarks[token.Name.Local].start)
	case xml.CharData:
		if n := len(w.open); n > 0 && (w.open[n-1] == "t" || w.open[n-1] == "delText") {
			w.write(string(token))
		}
	case xml.EndElement:
		w.open = w.open[:len(w.open)-1]
		w.end(token.Name.Local)
	}
}

func (w *wordWriter) end(name string) {
	switch {
	case slices.Contains(wordSkips, name):
		w.skipped--
	case w.skipped > 0:
	case name == "tc":
		w.text = append(bytes.TrimSuffix(w.text, []byte("\n")), " | "...)
	case name == "tr":
		w.text = append(bytes.TrimSuffix(w.text, []byte(" | ")), '\n')
	default:
		w.write(wordMarks[name].end)
	}
}

func (w *wordWriter) write(text string) {
	if w.skipped == 0 {
		w.text = append(w.text, text...)
	}
}
