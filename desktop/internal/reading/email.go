package reading

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jhillyerd/enmime/v2"
)

// maxParts bounds the parts of an email, and maxDepth how many emails may enclose a file.
const maxParts, maxDepth = 500, 3

// A message is an email of either format.
type message struct {
	headers []header
	body    string
	files   []enclosure
}

type header struct{ name, value string }

// An enclosure is a file that is attached to an email. Outlook keeps an attached email as a message, with no content.
type enclosure struct {
	name    string
	content []byte
	message *message
}

func openEmail(ctx context.Context, content []byte, depth int) (*Document, error) {
	content = asEmail(content)
	if bytes.HasPrefix(content, []byte("From ")) {
		_, content, _ = bytes.Cut(content, []byte("\n")) // A mailbox puts this line before the headers.
	}
	if bytes.Count(bytes.ToLower(content), []byte("\ncontent-type:")) > maxParts {
		return nil, beyondLimit("has over %d parts", maxParts)
	}
	parser := enmime.NewParser(enmime.MaxMIMEParts(2*maxParts), enmime.DisableCharacterDetection(true),
		enmime.DisableTextConversion(true))
	envelope, err := parser.ReadEnvelope(bytes.NewReader(content))
	if err != nil {
		return nil, damaged(Email)
	}
	if isEncrypted(envelope.Root) {
		return nil, encrypted(Email)
	}
	m := &message{body: decode([]byte(envelope.Text))}
	if strings.TrimSpace(m.body) == "" {
		m.body = htmlText(envelope.HTML)
	}
	if slices.ContainsFunc(envelope.Errors, func(e *enmime.Error) bool { return e.Severe }) {
		m.body += "\n\n[Part of this email is damaged, and is not shown.]"
	}
	for _, name := range []string{"From", "To", "Cc", "Bcc", "Date", "Subject"} {
		m.headers = append(m.headers, header{name, decode([]byte(envelope.GetHeader(name)))})
	}
	for _, part := range slices.Concat(envelope.Attachments, envelope.Inlines, envelope.OtherParts) {
		if part.FileName != "" || !strings.HasPrefix(part.ContentType, "text/") {
			m.files = append(m.files, enclosure{name: cmp.Or(part.FileName, part.ContentType), content: part.Content})
		}
	}
	return m.document(ctx, Email, depth)
}

func isEncrypted(root *enmime.Part) bool {
	isSigned := strings.Contains(root.Header.Get("Content-Type"), "signed-data")
	return root.ContentType == "multipart/encrypted" || strings.HasSuffix(root.ContentType, "pkcs7-mime") && !isSigned
}

// document lays a message out: its headers and body, and then each attached file's text from a new page.
func (m *message) document(ctx context.Context, format Format, depth int) (*Document, error) {
	var text strings.Builder
	for _, h := range m.headers {
		if h.value != "" {
			fmt.Fprintf(&text, "%s: %s\n", h.name, oneLine(h.value))
		}
	}
	for _, file := range m.files {
		fmt.Fprintf(&text, "Attached: %s\n", oneLine(file.name))
	}
	d, err := textDocument(format, text.String()+"\n"+m.body)
	if err != nil {
		return nil, err
	}
	pages, size := d.source.(textPages), len(m.body)
	for _, file := range m.files {
		texts, err := file.texts(ctx, depth+1)
		if p, ok := errors.AsType[*Problem](err); ok {
			texts = []string{p.Error()}
		} else if err != nil {
			return nil, err
		} else if strings.Join(texts, "") == "" {
			texts = []string{"It has no text. Save a copy of the email to see it."}
		}
		for i, text := range texts {
			heading := fmt.Sprintf("[Attached: %s, page %d of %d]\n", oneLine(file.name), i+1, len(texts))
			pages, size = append(pages, heading+text), size+len(text)
		}
		if len(pages) > MaxPages {
			return nil, errTooManyPages
		} else if size > maxText {
			return nil, errTooMuchText
		}
	}
	d.Pages, d.source = len(pages), pages
	return d, nil
}

func oneLine(text string) string { return strings.Join(strings.Fields(clean(text)), " ") }

func (e enclosure) texts(ctx context.Context, depth int) ([]string, error) {
	var d *Document
	var err error
	switch {
	case depth > maxDepth:
		err = beyondLimit("is inside over %d emails", maxDepth)
	case e.message != nil:
		d, err = e.message.document(ctx, Outlook, depth)
	default:
		d, err = open(ctx, e.content, depth)
	}
	if err != nil {
		return nil, err
	}
	defer d.Close()
	return d.Texts(ctx)
}
