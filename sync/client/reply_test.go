package client

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/memtest"
	"example.com/counterfoil/shared/record"
)

// A flood repeats a text for as long as anyone listens, up to several times any limit.
type flood struct {
	block string
	sent  int
}

func (f *flood) Read(p []byte) (int, error) {
	if f.sent > 4*maxReply {
		return 0, io.EOF
	}
	n := copy(p, f.block[f.sent%len(f.block):])
	f.sent += n
	return n, nil
}

func gzipped(t *testing.T, text string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	check(t, err)
	check(t, w.Close())
	return packed.String()
}

// The pieces of a zstd frame (RFC 8878): headers that ask for a window, and a
// block that unpacks to 128 KiB of the byte that follows it.
const (
	frameOf1MiB       = "\x28\xb5\x2f\xfd\x00\x50"
	frameOf256MiB     = "\x28\xb5\x2f\xfd\x00\x90"
	frameOfOneSegment = "\x28\xb5\x2f\xfd\xa0\x00\x00\x00\x10"
	runOf             = "\x02\x00\x10"
)

func TestEveryReplyOfADishonestServerIsReadUnderALimit(t *testing.T) {
	const ok, refused = "HTTP/1.1 200 OK\r\n", "HTTP/1.1 403 Forbidden\r\n"
	l, ctx := exampleLog(t), t.Context()
	plain, packed := streamHead(l, "identity")+"\r\n", streamHead(l, "zstd")+"\r\n"
	sync := func(c *Client) error { return syncAndVerify(ctx, c, l.Key) }
	devices := func(c *Client) error {
		_, err := c.Devices(ctx, "sessions")
		return err
	}
	list := func(c *Client) error {
		_, err := c.List(ctx, record.ARs)
		return err
	}
	attachment := func(c *Client) error {
		file := evidence.Attachment{Size: 1000}
		content, err := c.Attachment(ctx, file)
		if err != nil {
			return err
		}
		defer content.Close()
		return file.Copy(new(bytes.Buffer), content)
	}
	for name, c := range map[string]struct {
		call          func(*Client) error
		start, repeat string
		cause         string
		capMiB        uint64
	}{
		"endless JSON":       {devices, ok + "\r\n", " ", "over 64 MiB", 384},
		"an endless refusal": {devices, refused + "\r\n", " ", "not a Counterfoil server", 384},
		"a gzip bomb":        {devices, ok + "Content-Encoding: gzip\r\n\r\n", gzipped(t, strings.Repeat(" ", 1<<20)), "over 64 MiB", 384},
		"many small values":  {devices, sized(ok, `{"items":[`+strings.Repeat("{},", maxTokens)+`{}]}`), "", "JSON tokens", 48},
		"deep JSON":          {list, sized(ok, `{"items":`+strings.Repeat("[", 1<<20)), "", "not what a Counterfoil server sends", 16},
		"endless pages":      {list, sized(ok, `{"items":[],"nextCursor":"more"}`), "", "past 100 pages", 16},
		"an overfull page": {
			list, sized(ok, `{"items":[`+strings.Repeat("{},", 100*pageSize)+`{}]}`), "",
			"not what a Counterfoil server sends", 32,
		},
		"an endless header": {sync, ok + api.HeaderCheckpoint + ": ", "A", "headers exceeded", 48},
		"a long checkpoint": {
			sync,
			sized(ok+api.HeaderCheckpoint+": "+strings.Repeat("A", 1<<20)+"\r\n", ""),
			"", "longer than 64 KiB", 16,
		},
		"an endless line":     {sync, plain, "x", "longer than 1 MiB", 16},
		"endless entries":     {sync, plain, string(l.Stream(0)), "Entry 6", 64},
		"a zstd bomb":         {sync, packed + frameOf1MiB, runOf + "x", "longer than 1 MiB", 16},
		"a bomb of lines":     {sync, packed + frameOf1MiB, runOf + "\n", "not a valid event", 64},
		"a huge window":       {sync, packed + frameOf256MiB, runOf + "x", "needs over 16 MiB", 16},
		"one huge segment":    {sync, packed + frameOfOneSegment, runOf + "x", "needs over 16 MiB", 16},
		"an overlong content": {attachment, ok + "\r\n", "x", "does not match", 1},
	} {
		t.Run(name, func(t *testing.T) {
			block := strings.Repeat(c.repeat, 1+4096/(1+len(c.repeat)))
			client := answering(t, func() io.Reader {
				if block == "" {
					return strings.NewReader(c.start)
				}
				return io.MultiReader(strings.NewReader(c.start), &flood{block: block})
			})
			memtest.Under(t, c.capMiB*memtest.MiB, func() {
				if err := c.call(client); err == nil || !strings.Contains(err.Error(), c.cause) {
					t.Errorf("got %v, want an error with %q", err, c.cause)
				}
			})
		})
	}
}
