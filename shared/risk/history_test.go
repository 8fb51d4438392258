package risk_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

var errUnreadable = errors.New("unreadable")

// source holds records in memory, counts its lists, and cannot read the broken kind.
type source struct {
	records []record.Record
	lists   int
	broken  *record.Kind
}

func (s *source) Get(_ *record.Kind, id uuid.UUID) (record.Record, error) {
	if i := slices.IndexFunc(s.records, func(r record.Record) bool { return r.Base().ID == id }); i >= 0 {
		return s.records[i], nil
	}
	return nil, errUnreadable
}

func (s *source) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	s.lists++
	if kind == s.broken {
		return nil, errUnreadable
	}
	return slices.DeleteFunc(slices.Clone(s.records), func(r record.Record) bool {
		return record.KindOf(r) != kind || ar != uuid.Nil && record.Owner(r) != ar
	}), nil
}

func TestLoadGivesEachSupervisedARItsOwnRecords(t *testing.T) {
	src, ids := &source{}, map[record.Status]uuid.UUID{}
	for _, status := range record.ARs.Statuses {
		ids[status] = uuid.New()
		src.records = append(src.records, &record.AR{Meta: record.Meta{ID: ids[status], Status: status}},
			&record.Breach{Meta: record.Meta{ARID: ids[status]}})
	}
	if _, err := risk.Load(src, uuid.Nil); err != nil || src.lists != 6 {
		t.Errorf("made %d lists for 6 kinds: %v", src.lists, err)
	}
	for ar, want := range map[uuid.UUID]int{
		uuid.Nil: 3, ids[record.Suspended]: 1, ids[record.Terminated]: 0, ids[record.PendingAppointment]: 0,
	} {
		all, err := risk.Load(src, ar)
		if err != nil || len(all) != want {
			t.Errorf("loaded %d ARs, want %d: %v", len(all), want, err)
		}
		for _, h := range all {
			if len(h.Breaches) != 1 || h.Breaches[0].ARID != h.AR.ID {
				t.Errorf("the %s AR has breaches %v", h.AR.Status, h.Breaches)
			}
		}
	}
}

func TestLoadNeverReturnsHalfAHistory(t *testing.T) {
	for _, kind := range []*record.Kind{
		record.ARs, record.Breaches, record.Reviews, record.MIReturns, record.AnnualReviews, record.ConductEvents,
	} {
		if _, err := risk.Load(&source{broken: kind}, uuid.Nil); !errors.Is(err, errUnreadable) {
			t.Errorf("with unreadable %s: %v", kind.Plural, err)
		}
	}
	if _, err := risk.Load(&source{}, uuid.New()); !errors.Is(err, errUnreadable) {
		t.Errorf("with an unknown AR: %v", err)
	}
}
