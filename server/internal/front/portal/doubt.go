package portal

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// lately is how long after a record is made that another like it may be the same act, sent again.
const lately = 24 * time.Hour

// recent returns the AR's records of a kind that were made lately.
func (v *visit) recent(kind *record.Kind) ([]record.Record, error) {
	records, err := v.all(kind)
	return slices.DeleteFunc(records, func(r record.Record) bool {
		return v.now.Sub(r.Base().CreatedAt.Time()) > lately || r.Base().Imported || record.IsDiscarded(r)
	}), err
}

// refuseRepeat finds the record that a form would make for a second time. Going back fetches
// the page afresh, with a new key, so only the answers can show that it is the same form.
func (e *edit) refuseRepeat(edited record.Record) error {
	if !e.action.Makes || !e.action.Kind().Listers.Has(e.caller.Role) {
		return nil
	}
	records, err := e.recent(e.action.Kind())
	for _, r := range records {
		if r.Base().Status == e.action.To && e.hasAnswers(r, edited) {
			return &alreadyDone{pageOf(r), "This was already saved, on " + day.Clock(r.Base().CreatedAt.Time()) +
				", so it has not been saved again."}
		}
	}
	return err
}

// hasAnswers reports whether r holds all that the form says. A time that is left out is the server's to fill in.
func (e *edit) hasAnswers(r, edited record.Record) bool {
	differs := func(in record.Value) bool { return !in.Equal(in.Of(r)) && (in.Type != record.Instant || !in.IsBlank()) }
	isNew := func(file upload) bool { return !slices.Contains(r.Base().Attachments, file.Attachment) }
	return !slices.ContainsFunc(typedInputs(e.action, edited, new(record.Facts)), differs) &&
		!slices.ContainsFunc(e.uploads.files, isNew)
}

// doubts returns what is odd about a record that the action would leave beyond the user's power to change.
func (e *edit) doubts(r record.Record) ([]string, error) {
	switch r := r.(type) {
	case *record.MIReturn:
		if e.action.To == record.Submitted {
			return e.returnDoubts(r)
		}
	case *record.Breach:
		if e.action.Makes {
			return e.breachDoubts(r)
		}
	}
	return nil, nil
}

func (v *visit) returnDoubts(m *record.MIReturn) (doubts []string, err error) {
	ar, err := v.ownAR()
	if err != nil {
		return nil, err
	}
	if last := m.Period().Last(); last >= day.Of(v.now) {
		doubts = append(doubts, fmt.Sprintf("%s has not ended: it runs to %s.", m.Period(), last.Long()))
	} else if last < ar.AppointedOn {
		doubts = append(doubts, fmt.Sprintf("%s ended before your appointment, on %s.", m.Period(), ar.AppointedOn.Long()))
	}
	if m.ComplaintsUpheld > m.ComplaintsReceived {
		doubts = append(doubts, fmt.Sprintf("More complaints were upheld (%d) than received (%d).",
			m.ComplaintsUpheld, m.ComplaintsReceived))
	}
	if m.NewBusinessCount == 0 && m.NewBusinessPence == 0 && cell.Clean(m.NilReason) == "" {
		doubts = append(doubts, "There is no new business, and no reason is given.")
	}
	return doubts, nil
}

func (v *visit) breachDoubts(b *record.Breach) (doubts []string, err error) {
	same := func(x, y string) bool { return cell.Fold(x) != "" && cell.Fold(x) == cell.Fold(y) }
	records, err := v.recent(record.Breaches)
	for _, r := range records {
		if other := r.(*record.Breach); same(other.Heading, b.Heading) || same(other.Description, b.Description) {
			doubts = append(doubts, fmt.Sprintf("A breach like this was already saved on %s: “%s”. "+
				"To put that one right, cancel this, and add to it.", day.Clock(other.CreatedAt.Time()), other.Heading))
		}
	}
	return doubts, err
}

// askFirst puts any doubts about r on the form, and reports whether the user has already confirmed those very ones.
func (e *edit) askFirst(r record.Record) (sure bool, err error) {
	doubts, err := e.doubts(r)
	e.form.Fields = slices.DeleteFunc(e.form.Fields, func(f *field) bool { return f.Name == sureName })
	if doubts == nil {
		return true, err
	}
	text := strings.Join(doubts, "\n")
	box := &field{
		Name: sureName, Type: "checkbox", Label: "I have checked, and this is right", Hint: text,
		Value: fmt.Sprintf("%x", sha256.Sum256([]byte(text))),
	}
	box.refill(e.typed.Get(sureName))
	e.form.Fields = append(e.form.Fields, box)
	return box.Checked, err
}

var errUnsure = refusal.Field(sureName, "This may be a mistake. Put it right, or tick the box to say that it is right.")
