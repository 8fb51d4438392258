package evidence

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
)

// MaxLine is the greatest length of a part, in bytes.
const MaxLine = 1 << 20

// ErrLineTooLong is returned for a part longer than [MaxLine].
var ErrLineTooLong = errors.New("a line is longer than 1 MiB")

// errCutShort is returned for a stream that ends in the middle of an entry.
var errCutShort = errors.New("the stream ends in the middle of an entry")

// An Entry is the exact bytes of an event, its body and its client part. A part
// that is absent or erased is nil.
type Entry struct {
	Event, Body, Client []byte
}

// Clone returns a copy that shares no memory with e.
func (e Entry) Clone() Entry {
	return Entry{bytes.Clone(e.Event), bytes.Clone(e.Body), bytes.Clone(e.Client)}
}

// Parts returns the erasable parts that e holds.
func (e Entry) Parts() (parts []Part) {
	if e.Body != nil {
		parts = append(parts, BodyPart)
	}
	if e.Client != nil {
		parts = append(parts, ClientPart)
	}
	return parts
}

// AppendLines appends the entry's three lines, as they stand in a stream.
func (e Entry) AppendLines(b []byte) []byte {
	for _, part := range [...][]byte{e.Event, e.Body, e.Client} {
		if part == nil {
			b = append(b, null...)
		}
		b = append(append(b, part...), '\n')
	}
	return b
}

// Entries is a run of entries in seq order. An entry's bytes are valid only until
// the next is yielded, and an error ends the run.
type Entries = iter.Seq2[Entry, error]

// WriteStream writes entries as an entry stream.
func WriteStream(w io.Writer, entries Entries) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	for entry, err := range entries {
		if err != nil {
			return err
		}
		if _, err := buffered.Write(entry.AppendLines(buffered.AvailableBuffer())); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// ReadStream splits an entry stream into entries, in constant memory.
func ReadStream(r io.Reader) Entries {
	return func(yield func(Entry, error) bool) {
		lines := bufio.NewScanner(r)
		lines.Buffer(make([]byte, 1<<18), 3*(MaxLine+1)+1)
		lines.Split(splitEntry)
		for lines.Scan() {
			event, rest, _ := bytes.Cut(lines.Bytes(), []byte{'\n'})
			body, client, _ := bytes.Cut(rest, []byte{'\n'})
			if !yield(Entry{event, present(body), present(client)}, nil) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(Entry{}, err)
		}
	}
}

// splitEntry is a [bufio.SplitFunc] whose tokens are three lines, less the last LF.
func splitEntry(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for range 3 {
		length := bytes.IndexByte(data[advance:], '\n')
		switch {
		case length > MaxLine, length < 0 && len(data)-advance > MaxLine:
			return 0, nil, ErrLineTooLong
		case length < 0 && atEOF && len(data) > 0:
			return 0, nil, errCutShort
		case length < 0:
			return 0, nil, nil
		}
		advance += length + 1
	}
	return advance, data[:advance-1], nil
}

func present(line []byte) []byte {
	if string(line) == null {
		return nil
	}
	return line
}
