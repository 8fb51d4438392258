package client

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Attachment opens a file by its hash. The error is [fs.ErrNotExist] if the server says that it has none.
// Read it through [evidence.Attachment.Copy], which stops at its signed size.
func (c *Client) Attachment(ctx context.Context, file evidence.Attachment) (io.ReadCloser, error) {
	content, _, err := c.AttachmentFrom(ctx, file, 0)
	return content, err
}

// AttachmentFrom is like [Client.Attachment], but asks only for what follows an offset.
// It returns where the content begins: 0 if the server, like release 0.1's, sends it all.
func (c *Client) AttachmentFrom(
	ctx context.Context, file evidence.Attachment, offset int64,
) (content io.ReadCloser, begins int64, err error) {
	path, from := "/sync/attachments/"+file.SHA256.String(), strconv.FormatInt(offset, 10)
	if offset > 0 {
		path += "?offset=" + from
	}
	reply, err := c.sendWithRetries(ctx, request{
		method: http.MethodGet, path: path, header: map[string]string{api.HeaderReplica: c.Credentials.Replica},
	})
	switch {
	case refusal.Of(err).Code == refusal.NotFound:
		return nil, 0, fs.ErrNotExist
	case errors.Is(err, ErrOffline):
		return nil, 0, fmt.Errorf("the attachment %.80q did not arrive: %w", file.Name, err)
	case err != nil:
		return nil, 0, err
	case offset > 0 && reply.Header.Get(api.HeaderOffset) == from:
		return reply.Body, offset, nil
	}
	content, err = wholeFile(file, reply)
	return content, 0, err
}

func wholeFile(file evidence.Attachment, reply *http.Response) (io.ReadCloser, error) {
	body := bufio.NewReader(reply.Body)
	start, _ := body.Peek(sniffBytes) // An error comes again when the body is read.
	mediaType, _, _ := mime.ParseMediaType(reply.Header.Get("Content-Type"))
	if strings.HasPrefix(http.DetectContentType(start), "text/html") {
		mediaType = "text/html"
	}
	if mediaType == "application/octet-stream" || mediaType == "" {
		return readCloser{body, reply.Body}, nil
	}
	defer reply.Body.Close()
	return unlessReplaced(file, mediaType, bytes.Clone(start), body)
}

// sniffBytes is enough of a page to find its title.
const sniffBytes = 4096

type readCloser struct {
	io.Reader
	io.Closer
}

// unlessReplaced reads a reply that does not look like the server's. If that is not
// the file, a web filter or a proxy has answered, which says nothing against the firm.
func unlessReplaced(file evidence.Attachment, mediaType string, start []byte, body io.Reader) (io.ReadCloser, error) {
	var content bytes.Buffer
	err := file.Copy(&content, body)
	if !errors.Is(err, evidence.ErrAttachmentChanged) {
		return io.NopCloser(&content), err
	}
	came := fmt.Sprintf("a reply of the type %.60q", mediaType)
	if title := pageTitle.FindSubmatch(start); title != nil {
		came = fmt.Sprintf("a web page (text/html) titled %.80q", bytes.TrimSpace(title[1]))
	} else if mediaType == "text/html" {
		came = "a web page (text/html)"
	}
	return nil, fmt.Errorf("the attachment %.80q did not arrive: %s came instead. A web filter or a proxy may be "+
		"blocking it. Your copy is as it was: sync from another network, or ask for this server to be let through",
		file.Name, came)
}

var pageTitle = regexp.MustCompile(`(?is)<title[^>]*>(.*?)</title>`)
