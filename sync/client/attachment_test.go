package client_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
)

func TestAWebFiltersAnswerIsNotTakenForAChangedFile(t *testing.T) {
	const page, octets = "<!DOCTYPE html><html><head><title> Blocked by policy </title></head></html>", "application/octet-stream"
	for _, c := range []struct {
		name, content, mediaType, reply, says string
		status                                int
	}{
		{"a block page", "A letter.", "text/html", page, `a web page (text/html) titled "Blocked by policy" came instead`, 200},
		{"one that keeps the server's type", "A letter.", octets, page, `"Blocked by policy"`, 200},
		{"a notice in plain text", "A letter.", "text/plain", "Removed.", `a reply of the type "text/plain" came instead`, 200},
		{"a refusal", "A letter.", "text/html", page, "403 Forbidden", 403},
		{"a filter's own 404", "A letter.", "text/html", page, "404 Not Found", 404},
		{"an attachment that is itself a page", page, octets, page, "", 200},
		{"the file under another type", "A letter.", "text/plain", "A letter.", "", 200},
	} {
		t.Run(c.name, func(t *testing.T) {
			filter := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", c.mediaType)
				w.WriteHeader(c.status)
				_, _ = io.WriteString(w, c.reply)
			}))
			defer filter.Close()
			server, err := client.New(client.Server{URL: filter.URL})
			if err != nil {
				t.Fatal(err)
			}
			file := evidence.Attachment{Name: "letter.txt", SHA256: evidence.Sum([]byte(c.content)), Size: int64(len(c.content))}
			body, err := server.Attachment(t.Context(), file)
			if err == nil {
				defer body.Close()
				err = file.Copy(io.Discard, body)
			}
			switch {
			case c.says == "" && err == nil:
			case err == nil || errors.Is(err, evidence.ErrAttachmentChanged) || c.says == "",
				!strings.Contains(err.Error(), `"letter.txt" did not arrive`) || !strings.Contains(err.Error(), c.says):
				t.Errorf("got %v, want %q", err, c.says)
			}
		})
	}
}

func TestTheRestOfAFileIsTakenOnlyFromAServerThatSaysSo(t *testing.T) {
	const letter = "A letter."
	for _, begins := range []int64{0, 2} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/octet-stream")
			if begins > 0 {
				w.Header().Set(api.HeaderOffset, r.FormValue("offset"))
			}
			_, _ = io.WriteString(w, letter[begins:])
		}))
		t.Cleanup(server.Close)
		c, err := client.New(client.Server{URL: server.URL})
		if err != nil {
			t.Fatal(err)
		}
		content, got, err := c.AttachmentFrom(t.Context(), evidence.Attachment{}, 2)
		if err != nil || got != begins {
			t.Fatalf("it begins at %d, want %d: %v", got, begins, err)
		}
		content.Close()
	}
}
