package pack

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/counterfoil/shared/evidence"
)

func TestEarlierCheckpointIsReadHoweverItWasSaved(t *testing.T) {
	l := exampleLog(t)
	note := string(l.Checkpoint().Note)
	paths := filesOf(t, l).bothWays(t)
	for _, text := range []string{
		note,
		strings.TrimSuffix(note, "\n"),
		strings.ReplaceAll(note, "\n", "\r\n"),
		strings.ReplaceAll(note, "\n", "\r"),
		strings.ReplaceAll(note, " ", "\u00a0"),
		"\n" + strings.ReplaceAll(note, "\n", " \n  ") + "\n",
	} {
		for _, charset := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		} {
			content, err := charset.NewEncoder().Bytes([]byte(text))
			check(t, err)
			paths = append(paths, saved(t, content))
		}
	}
	for i, path := range paths {
		if got, err := ReadCheckpoint(path); err != nil || string(got.Note) != note {
			t.Errorf("form %d: got %q, %v", i, got.Note, err)
		}
	}
}

func TestWrongFileIsToldFromADamagedCheckpoint(t *testing.T) {
	l := exampleLog(t)
	for _, text := range []string{"", "A letter.\n", l.Key.String() + "\n"} {
		_, err := ReadCheckpoint(saved(t, []byte(text)))
		wantPlainError(t, err, "neither a pack nor a checkpoint")
	}
	unsigned, _, _ := strings.Cut(string(l.Checkpoint().Note), "—")
	_, err := ReadCheckpoint(saved(t, []byte(unsigned)))
	wantFailure(t, err, evidence.BadCheckpoint, evidence.NoSeq)
}

// Mending is for files that an editor has touched, and so must leave alone one that it has mended.
func FuzzMendedTextNeedsNoMoreMending(f *testing.F) {
	for _, seed := range []string{"counterfoil/a\r\n2 \r\n\r\n\x97 a\xa0b", "\xff\xfea\x00\r\x00", "\ufeff a\n\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, saved []byte) {
		text := asWritten(saved)
		if again := asWritten([]byte("\ufeff" + text)); again != text || !utf8.ValidString(text) || strings.Contains(text, "\r") {
			t.Fatalf("%q became %q, and then %q", saved, text, again)
		}
	})
}
