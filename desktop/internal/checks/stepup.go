package checks

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const stepUpLifetime = 5 * time.Minute

// A stepUp is an auth.step-up entry. spentAt is the terminal write that used it, or 0.
type stepUp struct {
	seq           int64
	at            time.Time
	user, session uuid.UUID
	// action and subject are what it was issued for, if that was one terminal write. absent means that its body is gone.
	action  string
	subject uuid.UUID
	absent  bool
	// version is that of the record, if the step-up was for one version alone.
	version record.Time
	spentAt int64
}

// stepUps are the recent ones, oldest first.
type stepUps []stepUp

func (s *stepUps) add(e *entry) {
	if e.Action == evidence.ActionStepUp && e.SubjectType == evidence.SubjectAccess {
		s.expire(e.At)
		*s = append(*s, stepUp{
			seq: e.Seq, at: e.At, user: e.ActorUserID, session: e.SessionID,
			action: e.facts.Action, subject: e.facts.SubjectID, absent: e.absent,
			version: versionListedIn(e),
		})
	}
}

func versionListedIn(stepUp *entry) record.Time {
	if stepUp.facts.Action == "" {
		return record.Time{}
	}
	return record.DecodeListing(stepUp.data).Version
}

func (s *stepUps) expire(now time.Time) {
	for len(*s) > 0 && now.Sub((*s)[0].at) > stepUpLifetime {
		*s = (*s)[1:]
	}
}

// spend says what is wrong with the step-up that a write cites, or returns "".
func (s *stepUps) spend(write *entry, action *record.Action) (fault string) {
	// An invitation's single-use link stands in for a step-up.
	if !write.byUser() || action.Verb == record.AcceptInvitation {
		return ""
	}
	s.expire(write.At)
	i, found := slices.BinarySearchFunc(*s, write.StepUpSeq, func(up stepUp, seq int64) int { return cmp.Compare(up.seq, seq) })
	switch {
	case write.StepUpSeq == evidence.NoSeq:
		return "It has no step-up."
	case !found:
		return fmt.Sprintf("It cites entry %s, which is not a step-up from the five minutes before it.",
			evidence.Number(write.StepUpSeq))
	}
	return (*s)[i].spend(write, action.Terminal)
}

func (up *stepUp) spend(write *entry, terminal bool) (fault string) {
	switch {
	case up.user != write.ActorUserID:
		return "Its step-up is another user's."
	case up.session != write.SessionID:
		return "Its step-up is from another session."
	case !terminal && up.action != "":
		return fmt.Sprintf("Its step-up was issued for %.60q alone.", up.action)
	case !terminal:
		return ""
	// Once its body is pruned, a step-up no longer says what it was for.
	case !up.absent && (up.action != write.Action || up.subject != write.SubjectID):
		return "It cannot be undone, and its step-up was not issued for this action on this record."
	case !up.version.IsZero() && write.before != nil && !up.version.Time().Equal(write.before.Base().UpdatedAt.Time()):
		return "Its step-up was given for another version of the record."
	case up.spentAt != 0:
		return fmt.Sprintf("Its step-up had already been used, in entry %s.", evidence.Number(up.spentAt))
	}
	up.spentAt = write.Seq
	return ""
}
