package evidence_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestARevocationRefusesWhatTheKeySignedLater(t *testing.T) {
	honest := logtest.New(t, stampsBegin)
	early := honest.Fork()
	addBeats(honest, 2)
	before, longer, handedOver := honest.Fork(), honest.Fork(), honest.Fork()
	addBeats(honest, 2)
	r := honest.Revoke(honest.Key, 3)

	addBeats(longer, 1)
	handedOver.Rotate()
	early.Rotate() // A thief can hand over at an entry before the stated one, too.
	addBeats(early, 9)
	for name, c := range map[string]struct {
		log     *logtest.Log
		refused bool
	}{
		"the firm's log": {honest, false}, "a pack from before": {before, false},
		"one entry more": {longer, true}, "the thief's own key": {handedOver, true}, "an early hand-over": {early, true},
	} {
		if _, err := c.log.Verify(c.log.Key, c.log.Checkpoint(), evidence.Options{}); err != nil {
			t.Errorf("%s, without the revocation: %v", name, err)
		}
		_, err := c.log.Verify(c.log.Key, c.log.Checkpoint(), evidence.Options{Revocations: []evidence.Revocation{r}})
		failure, failed := errors.AsType[*evidence.Failure](err)
		if failed != c.refused || failed && failure.Fault != evidence.Revoked {
			t.Errorf("%s: %v", name, err)
		}
	}
	if result, _ := honest.Verify(honest.Key, honest.Checkpoint(), evidence.Options{}); len(result.Revoked) != 1 || result.Revoked[0] != r {
		t.Errorf("the log publishes %v", result.Revoked)
	}
}

func TestARevocationNeedsBothSignaturesOnItsOwnText(t *testing.T) {
	l := logtest.New(t, stampsBegin)
	signed := l.Revoke(l.Key, 1).Note
	lines := strings.SplitAfter(signed, "\n")
	for name, text := range map[string]string{
		"another entry":    strings.Replace(signed, "\n1\n", "\n0\n", 1),
		"no old signature": strings.Replace(signed, lines[5], "", 1),
		"no new signature": strings.Replace(signed, lines[6], "", 1),
		"a checkpoint":     string(l.Checkpoint().Note),
	} {
		if _, err := evidence.ParseRevocation([]byte(text)); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
