package evidence_test

import (
	"testing"

	"example.com/counterfoil/shared/evidence"
)

func TestAnAcceptedLossExcusesOnlyTheCheckpointsThatItAbandons(t *testing.T) {
	l := logOf(t, 4)
	kept, lost, rival := l.Checkpoint(), l.Fork(), l.Fork()
	beat := evidence.Event{Action: evidence.ActionHeartbeat, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()}
	var signed []evidence.Checkpoint
	for range 3 {
		lost.Add(beat, "", "")
		signed = append(signed, lost.Checkpoint())
	}
	rival.Add(beat, "{}", "")
	rival.Add(beat, "{}", "")
	loss := l.Abandon(signed[1], evidence.OriginAfter(l.Key.Name()))

	against := func(earlier evidence.Checkpoint) (evidence.Result, error) {
		return l.Verify(l.Key, l.Checkpoint(), evidence.Options{AcceptLoss: []int64{loss}, Earlier: []evidence.Checkpoint{earlier}})
	}
	for warnings, earlier := range map[int][]evidence.Checkpoint{0: {kept}, 1: signed[:2]} {
		for _, c := range earlier {
			if result, err := against(c); err != nil || len(result.Warnings) != warnings {
				t.Errorf("a checkpoint of %d: got %q, %v", c.Size, result.Warnings, err)
			}
		}
	}
	forger := lost.Fork()
	forger.Rekey()
	forger.Entries = forger.Entries[:signed[0].Size]
	for name, c := range map[string]evidence.Checkpoint{
		"beyond the admission": signed[2], "of another history": rival.Checkpoint(),
		"by another key": forger.Checkpoint(),
	} {
		if _, err := against(c); err == nil {
			t.Errorf("a checkpoint %s was excused", name)
		}
	}
}

func TestAbandoningACheckpointMustMoveToANewOrigin(t *testing.T) {
	l := logOf(t, 4)
	same := l.Fork()
	loss := same.Abandon(l.Checkpoint(), l.Key.Name())
	accept := evidence.Options{AcceptLoss: []int64{loss}}
	_, err := same.Verify(l.Key, same.Checkpoint(), accept)
	wantFailure(t, err, evidence.Malformed, loss)

	l.Add(evidence.Event{
		Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant(),
	}, `{"checkpoint":"any"}`, "")
	_, err = l.Verify(l.Key, l.Checkpoint(), accept)
	wantFailure(t, err, evidence.Malformed, loss)
}

func TestOnlyALossMayChangeTheOrigin(t *testing.T) {
	l := logOf(t, 4)
	loss := l.Abandon(l.Checkpoint(), evidence.OriginAfter(l.Key.Name()))
	l.Rotate() // back to the first name
	_, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{AcceptLoss: []int64{loss}})
	wantFailure(t, err, evidence.Malformed, loss+1)
}
