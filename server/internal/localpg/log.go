package localpg

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
)

// An error quotes at most this much of the log.
const (
	quotedLines = 12
	quotedBytes = 4096
)

// An exitError carries the end of the log, since a test's folder is gone by the
// time anyone reads of the failure.
type exitError struct {
	program string
	state   *os.ProcessState
	log     string
}

func (e *exitError) Error() string {
	return fmt.Sprintf("%s stopped (%v)%s", e.program, e.state, e.log)
}

// quoteLog returns a clause to end an error with, or "" if the log has nothing
// to say.
func quoteLog(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	_, _ = file.Seek(-quotedBytes, io.SeekEnd) // a shorter log is read from its start
	tail, _ := io.ReadAll(io.LimitReader(file, quotedBytes))
	text := strings.TrimSpace(strings.Map(printable, string(tail)))
	if text == "" {
		return ""
	}
	lines := strings.Split(text, "\n")
	lines = lines[max(0, len(lines)-quotedLines):]
	return "; its log ends:\n    " + strings.Join(lines, "\n    ")
}

// printable keeps the text of a logged statement from steering a terminal.
func printable(r rune) rune {
	if r == '\n' || unicode.IsPrint(r) {
		return r
	}
	return ' '
}
