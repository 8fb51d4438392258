package records

import (
	"slices"
	"testing"

	"example.com/counterfoil/shared/record"
)

func TestAnARHasATabForEachOfItsKindsThatTheSidebarLacks(t *testing.T) {
	agreements := &record.Kind{Plural: "Agreements", OfAR: true}
	notices := &record.Kind{Plural: "Notices", OfAR: true, Group: record.NetworkGroup}
	policies := &record.Kind{Plural: "Policies"}
	shown := &shownRecord{record: new(record.AR)}
	var names []string
	for _, tab := range shown.arTabs([]*record.Kind{record.RiskScores, agreements, notices, policies}) {
		names = append(names, tab.name)
	}
	if want := []string{"Risk", "Records", "Appointment", "Agreements"}; !slices.Equal(names, want) {
		t.Errorf("the tabs are %q, want %q", names, want)
	}
}
