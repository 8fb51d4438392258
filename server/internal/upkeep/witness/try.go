package witness

import (
	"context"
	"fmt"
	"net/http"
)

// Try offers the witness nothing, which it should call a bad request. That
// shows that it is there, but not that it knows any firm's log.
func (w Witness) Try(ctx context.Context) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.URL.JoinPath("add-checkpoint").String(), nil)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("%w: check its URL in --witnesses", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusBadRequest {
		return fmt.Errorf("it answered %d, and not as a witness does: check its URL in --witnesses", response.StatusCode)
	}
	return nil
}
