package auth

import (
	"testing"
	"time"
)

func TestACodeIsAcceptedWithWhateverWasPastedAroundIt(t *testing.T) {
	const secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ" // RFC 6238's, which gives 287082 in its second step.
	for code, step := range map[string]int64{
		"287 082": 1, "287\u00a0082": 1, "\u202a287\u202f082\u202c\n": 1, "２８７０８２": 1, "287\u2011082": 1, "287 083": 0, "": 0,
	} {
		if got := MatchingStep(secret, code, time.Unix(59, 0)); got != step {
			t.Errorf("%q matched step %d", code, got)
		}
	}
}
