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

// Each expected text was worked out from the rules of RFC 8785, not by running the code.
func TestCanonicalFollowsEachRuleOfTheRFC(t *testing.T) {
	for rule, c := range map[string]struct{ input, want string }{
		"no white space":       {" [ true ,\n\tnull , { } , [ ] ] ", `[true,null,{},[]]`},
		"members sorted":       {`{"b":[{"z":1,"y":2}],"a":0,"B":0,"":0}`, `{"":0,"B":0,"a":0,"b":[{"y":2,"z":1}]}`},
		"names sorted as text": {`{"9":0,"10":0,"é":0,"z":0}`, `{"10":0,"9":0,"z":0,"é":0}`},
		"sorted by UTF-16":     {`{"\uff21":0,"\ud834\udd1e":0}`, "{\"\U0001d11e\":0,\"\uff21\":0}"},
		"short escapes":        {`"\u0008\u0009\u000A\u000C\u000D\u0022\u005C"`, `"\b\t\n\f\r\"\\"`},
		"other controls":       {`"\u0000\u001F"`, `"\u0000\u001f"`},
		"nothing else escaped": {`"\/\u003c\u007f\u00a3\u2029"`, "\"/<\x7f£\u2029\""},
		"not normalised":       {`"e\u0301"`, "\"e\u0301\""},
		"shortest numbers": {
			`[-0,7.0,25e2,0.1250,1e20,1e21,0.000001,1e-7]`,
			`[0,7,2500,0.125,100000000000000000000,1e+21,0.000001,1e-7]`,
		},
	} {
		if got, err := evidence.Canonical([]byte(c.input)); err != nil || string(got) != c.want {
			t.Errorf("%s: got %s, want %s: %v", rule, got, c.want, err)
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
	for _, data := range []string{
		`{"a":1.5}`, `{"a":9007199254740993}`, `{"a":1,"a":2}`, `"` + strings.Repeat("x", evidence.MaxLine) + `"`,
	} {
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
