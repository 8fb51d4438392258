package pack

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/counterfoil/shared/evidence"
)

// ReadCheckpoint reads an earlier checkpoint from an unencrypted pack, or from a
// file as a mail program or an editor left it. Mending the text is safe, because
// a verifier checks the signature on what comes out.
func ReadCheckpoint(path string) (evidence.Checkpoint, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return checkpointOfPack(path)
	}
	// Room for an overlong checkpoint to show as one, even in UTF-16.
	saved, err := readStart(path, 4*evidence.MaxCheckpoint)
	if err != nil {
		return evidence.Checkpoint{}, fmt.Errorf("read the earlier checkpoint: %w", err)
	}
	if isZip(saved) || isEncrypted(saved) {
		return checkpointOfPack(path)
	}
	text := asWritten(saved)
	if !strings.HasPrefix(text, "counterfoil/") || strings.Count(text, "\n") == 1 {
		return evidence.Checkpoint{}, fmt.Errorf("%s is neither a pack nor a checkpoint, which is five or more lines "+
			"that begin counterfoil/<tenant id>", path)
	}
	checkpoint, err := evidence.ParseCheckpoint([]byte(text))
	if err != nil {
		return checkpoint, verdict(evidence.BadCheckpoint, "%s",
			strings.Replace(err.Error(), "The checkpoint", "The earlier checkpoint", 1))
	}
	return checkpoint, nil
}

func checkpointOfPack(path string) (evidence.Checkpoint, error) {
	p, err := Open(path, Unlock{})
	if err != nil {
		return evidence.Checkpoint{}, fmt.Errorf("read the earlier checkpoint: %w", err)
	}
	defer p.Close()
	return p.Checkpoint()
}

func readStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

var lineEndings = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// asWritten undoes what saving does to a short text. It returns UTF-8 lines that
// each end in LF, with no space around them and no blank line at either end.
func asWritten(saved []byte) string {
	var unmarked transform.Transformer = transform.Nop
	if !utf8.Valid(saved) {
		// Notepad's "ANSI" keeps a signature's dash as one byte.
		unmarked = charmap.Windows1252.NewDecoder()
	}
	// These decoders do not fail, but what is marked as UTF-8 passes unchecked.
	decoded, _, _ := transform.Bytes(unicode.BOMOverride(unmarked), saved)
	var text strings.Builder
	for line := range strings.Lines(strings.TrimSpace(lineEndings.Replace(strings.ToValidUTF8(string(decoded), "\ufffd")))) {
		text.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	return text.String()
}
