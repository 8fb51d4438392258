package evidence

import (
	"encoding/hex"
	"strings"
	"testing"
)

func TestAHashTakesOnlyLowerCaseHexInEachPlace(t *testing.T) {
	valid := Sum([]byte("any")).String()
	for place := range len(valid) {
		for b := range 256 {
			text := []byte(valid)
			text[place] = byte(b)
			got, err := ParseHash(string(text))
			if isDigit := strings.IndexByte("0123456789abcdef", byte(b)) >= 0; isDigit != (err == nil) {
				t.Fatalf("with byte %#x in place %d, the error is %v", b, place, err)
			}
			if err == nil && hex.EncodeToString(got[:]) != string(text) {
				t.Fatalf("%s was read as %s", text, got)
			}
		}
	}
}
