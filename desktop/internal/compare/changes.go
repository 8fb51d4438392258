package compare

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// changes returns how two entries about one subject differ: in the record, then in the act.
func (n names) changes(pair [2]*evidence.Checked) []view.Change {
	changes := n.fieldChanges(pair)
	for _, aspect := range []struct {
		label string
		show  func(*evidence.Checked) string
	}{
		{"Action", func(c *evidence.Checked) string { return record.Classify(c.Parsed.Action).Label }},
		{"By", n.actor},
		{"When", func(c *evidence.Checked) string { return c.Parsed.At.In(day.London).Format("2 Jan 2006 15:04:05") }},
		{"Details", n.facts},
	} {
		a, b := aspect.show(pair[our]), aspect.show(pair[their])
		if a != b && (aspect.label != "Details" || !anyErased(pair)) {
			changes = append(changes, view.Change{Label: aspect.label, Before: a, After: b})
		}
	}
	if changes == nil {
		// The difference is in something erased, or that no screen shows.
		return []view.Change{{Label: "Entry hash", Before: pair[our].Hash.String(), After: pair[their].Hash.String()}}
	}
	return changes
}

func anyErased(pair [2]*evidence.Checked) bool {
	return pair[our].Body == nil || pair[their].Body == nil
}

func (n names) actor(c *evidence.Checked) string {
	role := record.Label(c.Parsed.ActorRole)
	if c.Parsed.ActorUserID == uuid.Nil {
		return role
	}
	return n.name(record.Users.Name, c.Parsed.ActorUserID) + " (" + role + ")"
}

func (n names) facts(c *evidence.Checked) string {
	_, facts := view.Decode(*c)
	var lines []string
	for _, value := range facts.Values() {
		lines = append(lines, value.Label+": "+value.Show(n.name))
	}
	return strings.Join(lines, "\n")
}

// fieldChanges lists the fields in which two entries' records differ. It returns none if either body is erased.
func (n names) fieldChanges(pair [2]*evidence.Checked) (changes []view.Change) {
	ours, _ := view.Decode(*pair[our])
	theirs, _ := view.Decode(*pair[their])
	if ours == nil || theirs == nil {
		return nil
	}
	for _, f := range record.KindOf(ours).Fields() {
		a, b := f.Of(ours), f.Of(theirs)
		if a.Equal(b) || f.Name == "updatedAt" {
			continue
		}
		change := view.Change{Label: f.Label, Before: a.Show(n.name), After: b.Show(n.name)}
		if f.Type == record.Rows {
			change.Before, change.After = n.rowsOnlyIn(a, b), n.rowsOnlyIn(b, a)
		}
		changes = append(changes, change)
	}
	return changes
}

func (n names) rowsOnlyIn(value, other record.Value) string {
	var lines []string
	others := other.Rows()
	for _, row := range value.Rows() {
		if !slices.ContainsFunc(others, func(o []record.Value) bool { return slices.EqualFunc(row, o, record.Value.Equal) }) {
			lines = append(lines, record.ShowRow(row, n.name))
		}
	}
	return strings.Join(lines, "\n")
}
