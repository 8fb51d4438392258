package record_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// bareSource is what a laptop has of a log that holds no record of its firm.
type bareSource struct{ record.Source }

func (bareSource) List(*record.Kind, uuid.UUID) ([]record.Record, error) { return nil, nil }

func TestASignOffIsRefusedWhereTheFirmsRecordIsMissing(t *testing.T) {
	review := &record.AnnualReview{Meta: record.Meta{Status: record.InReview}}
	_, err := record.AnnualReviews.Action("sign-off").Apply(nil, &record.Change{Now: time.Now(), Before: review, Records: bareSource{}})
	if refusal.Of(err).Code != refusal.NotFound {
		t.Errorf("got %v, want a refusal", err)
	}
}
