package evidence_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestEveryExtensionIsProvedFromEveryEarlierTree(t *testing.T) {
	const largest = 35
	leaf := func(seq int64) evidence.Hash { return evidence.Sum([]byte{byte(seq)}) }
	trees := []evidence.Tree{{}}
	for seq := range int64(largest) {
		next := trees[seq].Clone()
		next.Append(leaf(seq))
		trees = append(trees, next)
	}
	for size := int64(1); size <= largest; size++ {
		for old := int64(1); old <= size; old++ {
			for from := range old + 1 {
				proof, tree, err := evidence.ProveExtension(trees[from], old, size, func(yield func(evidence.Hash, error) bool) {
					for seq := from; seq < size && yield(leaf(seq), nil); seq++ {
					}
				})
				err = errors.Join(err, tlog.CheckTree(proof, size, tlog.Hash(trees[size].Root()), old, tlog.Hash(trees[old].Root())))
				if err != nil || tree.Root() != trees[size].Root() {
					t.Fatalf("from %d, %d to %d: %v", from, old, size, err)
				}
			}
		}
	}
}

func TestOnlyANamedWitnessCountsAndItsCheckpointMustBeExtended(t *testing.T) {
	l := logtest.New(t, time.Date(2026, 1, 5, 9, 0, 0, 0, time.UTC))
	beat := func(l *logtest.Log, data string) evidence.Checkpoint {
		l.Add(evidence.Event{Action: evidence.ActionHeartbeat, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()}, data, "")
		return l.Checkpoint()
	}
	named, namesake := l.NewWitness("witness.example.com"), l.NewWitness("witness.example.com")
	first, forked := l.Checkpoint(), beat(l.Fork(), `{"reason":"another history"}`)
	second, head := beat(l, ""), beat(l, "")
	longer, forged := beat(l.Fork(), ""), named.Cosign(first)
	forged.Note = bytes.Replace(forged.Note, []byte("\n1\n"), []byte("\n2\n"), 1)

	for name, test := range map[string]struct {
		cosigned []evidence.Checkpoint
		size     int64
		fault    evidence.Fault
	}{
		"none":           {},
		"the newest":     {cosigned: []evidence.Checkpoint{named.Cosign(second), named.Cosign(first)}, size: 2},
		"another's fork": {cosigned: []evidence.Checkpoint{namesake.Cosign(forked), namesake.Cosign(head)}},
		"a fork":         {cosigned: []evidence.Checkpoint{named.Cosign(head), named.Cosign(forked)}, fault: evidence.Forked},
		"a longer log":   {cosigned: []evidence.Checkpoint{named.Cosign(longer)}, fault: evidence.Forked},
		"a forgery":      {cosigned: []evidence.Checkpoint{forged}, fault: evidence.BadCheckpoint},
	} {
		goal := head
		goal.Cosigned = test.cosigned
		result, err := l.Verify(l.Key, goal, evidence.Options{Witnesses: []evidence.WitnessKey{named.Key}})
		var size int64
		var fault evidence.Fault
		for _, witnessed := range result.Witnessed {
			size += witnessed.Size
		}
		if failure, failed := errors.AsType[*evidence.Failure](err); failed {
			fault, err = failure.Fault, nil
		}
		if err != nil || size != test.size || fault != test.fault {
			t.Errorf("%s: witnessed %d, fault %q, %v", name, size, fault, err)
		}
	}

	key := named.Key.String()
	for _, text := range []string{"", l.Key.String(), key[:len(key)-1], "other." + key} {
		if _, err := evidence.ParseWitnessKey(text); err == nil {
			t.Errorf("%q was taken for a witness's key", text)
		}
	}
	for _, text := range []string{"not base64!", "AAAA", strings.Repeat(evidence.EncodeCosigned([]evidence.Checkpoint{head}, " "), 33)} {
		if _, err := evidence.ParseCosigned(text); err == nil {
			t.Errorf("%.20q was taken for cosigned checkpoints", text)
		}
	}
}
