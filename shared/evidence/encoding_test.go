package evidence_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestCanonicalMatchesTheRFCVectors(t *testing.T) {
	inputs, _ := filepath.Glob(logtest.Outside(t, "jcs/*.input.json"))
	if len(inputs) == 0 {
		t.Fatal("no vectors found")
	}
	for _, name := range inputs {
		input, _ := os.ReadFile(name)
		want, _ := os.ReadFile(strings.Replace(name, ".input.", ".output.", 1))
		if got, err := evidence.Canonical(input); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestWhatWeWriteIsCanonical(t *testing.T) {
	l := logOf(t, 2)
	l.Add(breachEvent(someAR), `{"z":"<\u2028>", "a":1}`, recordOf(someAR))
	for line := range bytes.Lines(l.Stream(0)) {
		line = bytes.TrimSuffix(line, []byte("\n"))
		if got, err := evidence.Canonical(line); err != nil || !bytes.Equal(got, line) {
			t.Errorf("%s became %s, %v", line, got, err)
		}
	}
	if want := "{\"data\":{\"a\":1,\"z\":\"<\u2028>\"},"; !bytes.HasPrefix(l.Entries[2].Body, []byte(want)) {
		t.Errorf("got %s", l.Entries[2].Body)
	}
}

func TestBodiesThatAVerifierWouldRefuseAreNotWritten(t *testing.T) {
	for _, data := range []string{`{"a":1.5}`, `{"a":9007199254740993}`, `{"a":1,"a":2}`, `"` + strings.Repeat("x", evidence.MaxLine) + `"`} {
		if _, err := evidence.NewBody([]byte(data), nil); err == nil {
			t.Errorf("wrote %.40s", data)
		}
	}
}

func TestKeyIsFoundHoweverItWasSaved(t *testing.T) {
	key := logOf(t, 1).Key
	text := key.String()
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text + "\r\n")
	bare, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	for _, saved := range []string{text, "\ufeff" + text + "\r\n", utf16, bare, "Our key: “" + text[:70] + "\n" + text[70:] + "”\nThanks"} {
		if got, err := evidence.FindKey([]byte(saved)); got != key {
			t.Errorf("%q: got %v, %v", saved, got, err)
		}
	}
	for _, saved := range []string{"", text[:90], text + "\n" + logOf(t, 1).Key.String(), "PRIVATE+KEY+" + text} {
		if _, err := evidence.FindKey([]byte(saved)); err == nil {
			t.Errorf("accepted %q", saved)
		}
	}
}
