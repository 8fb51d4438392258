package review

import (
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/record"
)

// SaveRequest keeps a request. In an intake, the delivery that it names must be one of those sealed.
func (r *Review) SaveRequest(request papers.Request) (papers.Request, error) {
	if request.Delivery != "" && r.Replica.State().Key.IsIntake() {
		v, err := r.View("")
		if err != nil {
			return request, err
		}
		delivery, found := v.DeliveryNamed(request.Delivery)
		if !found {
			return request, fmt.Errorf("there is no delivery %.60q: give a number from 1 to %d",
				request.Delivery, v.Count(record.Deliveries, uuid.Nil))
		}
		request.Delivery = delivery.Title()
	}
	return r.Papers.SaveRequest(request)
}
