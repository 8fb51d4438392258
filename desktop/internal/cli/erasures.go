package cli

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

type erasuresCommand struct {
	Entries []int64 `arg:"" optional:"" help:"With --apply, only the erasures in these entries."`
	replicaFlag
	Apply bool   `help:"Delete what the erasures cover. It cannot be undone."`
	Hold  string `enum:",on,off" default:"" placeholder:"on|off" help:"On, erasures wait for you. Off, each sync applies all that are pending."`
}

func (erasuresCommand) Help() string {
	return example("erasures --replica review", "erasures --replica review --apply 4812",
		"erasures --replica review --hold off")
}

type erasure struct {
	Seq       int64       `json:"seq"`
	At        record.Time `json:"at"`
	Action    string      `json:"action"`
	SubjectID uuid.UUID   `json:"subjectId"`
	Parts     int         `json:"parts"`
	Applied   bool        `json:"applied"`
}

func (e *erasuresCommand) Run(c *console) error {
	if len(e.Entries) > 0 && !e.Apply {
		return misusef("entries' numbers go with --apply")
	}
	w, err := c.unlock(e.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	if state := w.Replica.State(); state.Status == replica.Damaged {
		return statusError(state)
	}
	c.qualify(w.Replica.State())
	pending, err := w.Replica.Erasures()
	if err != nil {
		return err
	}
	if err := e.decide(c, w); err != nil {
		return err
	}
	state := w.Replica.State()
	var rows [][]string
	for _, p := range pending {
		each := erasure{p.Event.Seq, record.At(p.Event.At), p.Event.Action, p.Event.SubjectID, p.Parts,
			!slices.Contains(state.Erasures, p.Event.Seq)}
		c.emit(each)
		rows = append(rows, []string{evidence.Number(each.Seq), day.Clock(p.Event.At), record.Classify(each.Action).Label,
			shortID(each.SubjectID), evidence.Number(int64(each.Parts)), either(each.Applied, "Applied", "Pending")})
	}
	c.say("%s", either(state.Settings.Hold, "Hold is on: erasures wait for you.",
		"Hold is off: each sync applies the erasures."))
	return c.table(textTable("Entry, When, What, Subject, Parts, Status", "No erasure is pending.", rows))
}

func (e *erasuresCommand) decide(c *console, w *review.Review) error {
	chosen := w.Replica.State().Erasures
	for _, seq := range e.Entries {
		if !slices.Contains(chosen, seq) {
			return advise(misusef("entry %s is not a pending erasure", evidence.Number(seq)),
				"List them by leaving out --apply.")
		}
	}
	if len(e.Entries) > 0 {
		chosen = e.Entries
	}
	if e.Hold != "" {
		if err := w.Replica.Configure(c.ctx, func(s *replica.Settings) { s.Hold = e.Hold == "on" }); err != nil {
			return err
		}
	}
	if !e.Apply {
		return nil
	}
	return w.ApplyErasures(c.ctx, chosen...)
}

func either[T any](yes bool, then, otherwise T) T {
	if yes {
		return then
	}
	return otherwise
}
