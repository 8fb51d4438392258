package reading

import (
	"bytes"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// A Format is a type of document, named as it is in a sentence.
type Format string

// The formats that can be read.
const (
	PDF     Format = "PDF"
	Image   Format = "image"
	Word    Format = "Word document"
	Email   Format = "email"
	Outlook Format = "Outlook message"
	Plain   Format = "text file"
)

var errOtherFormat = problem("Counterfoil cannot show this type of file. It reads PDF, DOCX, EML, MSG, images and " +
	"plain text. Save a copy to open it elsewhere.")

const compoundFileMark = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

// A PDF's mark may follow a few stray bytes, but not a sentence that mentions it.
var pdfMark = regexp.MustCompile(`(?m)^\W{0,4}%PDF-\d`)

func formatOf(content []byte) (Format, error) {
	start := string(content[:min(len(content), 1024)])
	sniffed := http.DetectContentType(content)
	switch {
	case len(content) == 0:
		return "", problem("This file is empty. Ask for another copy.")
	case strings.HasPrefix(start, "PK\x03\x04"):
		return Word, nil
	case strings.HasPrefix(start, compoundFileMark):
		return Outlook, nil
	case isEmail(content):
		return Email, nil
	case pdfMark.MatchString(start):
		return PDF, nil
	case slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, sniffed), isTIFF(content),
		sniffed == "image/bmp" && strings.Contains(start, "\x00\x00\x00"):
		return Image, nil
	case strings.HasPrefix(start, `{\rtf`):
		return "", errOtherFormat
	}
	return Plain, nil
}

var (
	headerLine = regexp.MustCompile(`^(From |[!-9;-~]+:)`)
	fromHeader = regexp.MustCompile(`(?im)^From:`)
	// A memo may begin with From, To and Date as well, and is plain text.
	mailHeader = regexp.MustCompile(`(?im)^(MIME-Version|Message-ID|Received|Content-Type):|^Subject:.*=\?`)
)

// asEmail undoes what an editor may have done to an email: a byte order mark, or lines that end in a bare return.
func asEmail(content []byte) []byte {
	content = bytes.TrimPrefix(content, utf8Mark)
	if bytes.Contains(content, []byte("\n")) {
		return content
	}
	return bytes.ReplaceAll(content, []byte("\r"), []byte("\n"))
}

func isEmail(content []byte) bool {
	head := asEmail(content[:min(len(content), 256<<10)])
	head, _, _ = bytes.Cut(head, []byte("\r\n\r\n"))
	head, _, _ = bytes.Cut(head, []byte("\n\n"))
	return headerLine.Match(head) && fromHeader.Match(head) && mailHeader.Match(head)
}
