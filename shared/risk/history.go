package risk

import (
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A History is an AR, with the records that its score rests on.
type History struct {
	AR            *record.AR
	Breaches      []*record.Breach
	Reviews       []*record.Review
	Returns       []*record.MIReturn
	AnnualReviews []*record.AnnualReview
	Events        []*record.ConductEvent
}

// Load returns the history of one AR, or of all for the zero UUID. It leaves out
// an AR that is not supervised, and asks the source once for each kind.
func Load(src record.Source, ar uuid.UUID) ([]History, error) {
	ars, err := register(src, ar)
	if err != nil {
		return nil, fmt.Errorf("read the register: %w", err)
	}
	breaches, err1 := byAR[*record.Breach](src, ar)
	reviews, err2 := byAR[*record.Review](src, ar)
	returns, err3 := byAR[*record.MIReturn](src, ar)
	annual, err4 := byAR[*record.AnnualReview](src, ar)
	events, err5 := byAR[*record.ConductEvent](src, ar)
	if err := errors.Join(err1, err2, err3, err4, err5); err != nil {
		return nil, fmt.Errorf("read risk history: %w", err)
	}
	var histories []History
	for _, a := range ars {
		if a.Supervised() {
			id := a.ID
			histories = append(histories, History{a, breaches[id], reviews[id], returns[id], annual[id], events[id]})
		}
	}
	return histories, nil
}

func register(src record.Source, ar uuid.UUID) ([]*record.AR, error) {
	if ar == uuid.Nil {
		return record.List[*record.AR](src, uuid.Nil)
	}
	one, err := record.Get[*record.AR](src, ar)
	return []*record.AR{one}, err
}

func byAR[R record.Record](src record.Source, ar uuid.UUID) (map[uuid.UUID][]R, error) {
	records, err := record.List[R](src, ar)
	groups := map[uuid.UUID][]R{}
	for _, r := range records {
		groups[record.Owner(r)] = append(groups[record.Owner(r)], r)
	}
	return groups, err
}
