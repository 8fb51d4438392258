package evidence

import (
	"bytes"
	"strings"
	"testing"
)

var skimSeeds = []string{
	`{"data":{"n":[-12,0,true,null,{}]},"record":{"id":"x","note":"£5 \"fee\"\n","z":[[]]},"salt":"00"}`,
	`{"a":1,"a":2}`, `{"a":"\ud800"}`, `{"a":01}`, `{"a":1.5}`, `{"a":9007199254740993}`, `{"":1,"":2}`,
	`{"a\n":1}`, `{"record":{"attachments":[]}}`, "{\"a\":\"\xff\"}", `{"a":` + strings.Repeat("[", 100),
}

// The quick path may decline anything, but may vouch only for what the full scan accepts.
func agreeWithScan(t *testing.T, text []byte) (vouched bool) {
	skimmedID, ok := skim(text)
	if !ok {
		return false
	}
	var id []byte
	err := scanPart(text, func(s *scanner, name []byte) error {
		if string(name) != "record" || s.PeekKind() != '{' {
			return s.skip()
		}
		return s.object(func(s *scanner, quoted []byte) error {
			name := string(quoted)
			value, err := s.value()
			if name == "attachments" {
				t.Errorf("vouched for attachments in %q", text)
			} else if name == "id" && value.Kind() == '"' {
				id = bytes.Clone(value)
			}
			return err
		})
	})
	if err != nil || id != nil && !bytes.Equal(id, skimmedID) {
		t.Fatalf("vouched for %q with the id %s: %v", text, skimmedID, err)
	}
	return true
}

func TestSkimmingAgreesWithTheFullScanForEveryChangedByte(t *testing.T) {
	text := []byte(skimSeeds[0])
	if !agreeWithScan(t, text) {
		t.Fatal("plain canonical JSON was not vouched for")
	}
	for i, was := range text {
		for b := range 256 {
			text[i] = byte(b)
			agreeWithScan(t, text)
		}
		text[i] = was
		agreeWithScan(t, text[:i])
	}
}

func FuzzSkimmingAgreesWithTheFullScan(f *testing.F) {
	for _, seed := range skimSeeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) { agreeWithScan(t, text) })
}
