package record

import "time"

// A discarded return is still a draft, and keeps its quarter's place. To a program of the
// first edition, any other state would be a submission, and a second draft a bypassed control.
// So a quarter's discarded draft is started again, and never replaced.
const (
	Discard = "discard"
	Restart = "restart"
)

// IsDiscarded reports whether r is a draft return that its AR has set aside.
func IsDiscarded(r Record) bool {
	m, isReturn := r.(*MIReturn)
	return isReturn && !m.DiscardedAt.IsZero()
}

// whileKept closes an action to a discarded draft.
func whileKept(action Action) Action {
	action.Unless = unless(func(m *MIReturn, _ time.Time) string {
		if IsDiscarded(m) {
			return "This draft was discarded on " + m.DiscardedAt.Date().Long() + "."
		}
		return ""
	})
	return action
}

func notDiscarded(m *MIReturn, _ time.Time) string {
	if !IsDiscarded(m) {
		return "Only a discarded draft can be started again."
	}
	return ""
}

func discard(m *MIReturn, c *Change) error {
	m.DiscardedAt = At(c.Now)
	return nil
}

// restart lets go of the draft's files, which its earlier versions still hold.
func restart(m *MIReturn, c *Change) error {
	m.DiscardedAt, m.Attachments = Time{}, nil
	return m.stillCorrects(c)
}
