package checks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An intake is what the checks must know of a log that a reviewer made from a firm's files.
// Its entries show when the files came, and nothing of when the firm did or recorded anything.
type intake struct {
	// own means that this reviewer sealed it.
	own bool
	// covers is the period for which the firm states that its registers are whole. It is zero if there is none.
	covers period
	// changes are the leads on rows that differ from one delivery to the next.
	changes []Result
	// noColumn names, for each record, the dated acts for which the register that it was read from has no column.
	noColumn     map[*stub]*[]string
	lastNoColumn *[]string
}

// addDelivered takes an entry of an intake. No server's rules wrote it, so it is not replayed.
func (tl *timeline) addDelivered(e *entry) {
	if e.kind == nil {
		return
	}
	tl.noteLostFiles(e)
	s := tl.file(e, originOf(e), e.absent && tl.log.LostEntry(e.Seq))
	s.flawed = s.flawed || e.flaw.what != ""
	tl.intake.noColumn[s] = tl.intake.noColumnIn(e)
	switch r := e.after.(type) {
	case nil:
		return
	case *record.Firm:
		tl.settings.Add(e.At, r)
	case *record.Delivery:
		tl.intake.cover(period{r.CoversFrom, r.CoversTo})
	default:
		tl.noteChangedRow(e)
	}
	s.status = tl.terms.number(string(e.after.Base().Status))
}

// noColumnIn returns one copy of what all the rows of a register have in common.
func (in *intake) noColumnIn(e *entry) *[]string {
	var from struct {
		NoColumn []string `json:"noColumn"`
	}
	_ = json.Unmarshal(e.data, &from) // An entry that is not of a row has none.
	if in.lastNoColumn == nil || !slices.Equal(*in.lastNoColumn, from.NoColumn) {
		in.lastNoColumn = &from.NoColumn
	}
	return in.lastNoColumn
}

// cover joins a new statement to the last if the two meet. If they do not, the new one holds.
func (in *intake) cover(stated period) {
	switch held := in.covers; {
	case !known(stated.from) || !known(stated.to):
	case held.to != "" && stated.from <= held.to.AddDays(1) && held.from <= stated.to.AddDays(1):
		in.covers = period{min(held.from, stated.from), max(held.to, stated.to)}
	default:
		in.covers = stated
	}
}

func (tl *timeline) noteChangedRow(e *entry) {
	var from record.Provenance
	verb := strings.TrimPrefix(e.Action, e.SubjectType+".")
	if verb != record.Redeliver && verb != record.Vanish || e.before == nil || json.Unmarshal(e.data, &from) != nil {
		return
	}
	if e.kind == record.Profiles {
		return // Its person's row has the change too.
	}
	s, name := e.subject().citing(tl.unpack(e.prior).versions[0].seq), tl.name(e.after)
	lead := s.lead("%s was in delivery %d (%s), and its register has come again without it. Ask why.", name,
		from.Delivery, from.Place())
	if verb == record.Redeliver {
		lead = s.lead("%s is not as it was first delivered. In delivery %d (%s), %s. Ask why.", name, from.Delivery,
			from.Place(), differences(e))
	}
	tl.intake.changes = append(tl.intake.changes, lead)
}

func differences(e *entry) string {
	var said []string
	show := func(v record.Value) string {
		if v.NotSupplied() {
			return "not supplied"
		}
		if v.IsBlank() && v.Type != record.Number && v.Type != record.Money {
			return "empty"
		}
		return quoted(v.Show(func(string, uuid.UUID) string { return "another record" }))
	}
	for _, f := range e.kind.Fields() {
		if was, is := f.Of(e.before), f.Of(e.after); !f.ReadOnly && !was.Equal(is) {
			said = append(said, fmt.Sprintf("“%s” was %s and is %s", f.Label, show(was), show(is)))
		}
	}
	if said == nil {
		return "it has come back, or differs in a column that has no field"
	}
	return strings.Join(said, "; ")
}

func changedRows(h *history) []Result {
	switch {
	case h.intake == nil:
		return nil
	case h.intake.changes != nil:
		return h.intake.changes
	case len(h.byKind[record.Deliveries]) < 2:
		return only(h.aboutLog().citing(h.size-1).is(CannotTest,
			"There has been one delivery, so there is none to compare it with."))
	}
	return only(h.aboutLog().citing(h.size-1).is(Pass, "No row has changed or vanished between deliveries."))
}

// notForIntake stands in for a check that needs the firm's own log. Anyone can make a log
// that looks like an intake, so unless this reviewer did, that the check did not run is a lead.
func (h *history) notForIntake() []Result {
	s := h.aboutLog().citing(0)
	if h.intake.own {
		return only(s.is(CannotTest, "This check does not apply: it needs the firm's own log, and this is your intake "+
			"of its files."))
	}
	return only(s.lead("This check did not run. It needs the firm's own log, and this is an intake that someone else "+
		"sealed, under the key %s. Confirm that the key is a reviewer's, and not the firm's.",
		h.log.Keys.Current().Fingerprint()))
}

// withOpenQueries says of each exception and pass that a row which could not be read may change it.
func (h *history) withOpenQueries(restsOn []*record.Kind, results []Result) []Result {
	for _, kind := range restsOn {
		open := h.openQueries[kind.Plural]
		for i := range results {
			if open > 0 && results[i].Outcome != CannotTest {
				results[i] = subject(results[i]).saying(fmt.Sprintf("Among the %s, %s yet to be read: see the queries.",
					kind.Nouns(), evidence.Count(open, "row has", "rows have")))
			}
		}
	}
	return results
}

func (tl *timeline) countOpenQueries() {
	tl.openQueries = map[string]int{}
	for q := range everyLatest[*record.Query](tl.archive) {
		if q.Status == record.OpenQuery {
			tl.openQueries[q.Register]++
		}
	}
}
