package window

import (
	"context"
	"time"
)

// patience is about what it costs to paint a frame without a graphics card.
const patience = 30 * time.Millisecond

// Soon is [Go] for work that is nearly always quick. It waits a moment for the result, and calls done before
// it returns if that comes in time. So a key costs one frame, and not a first with only half of what it brings.
func Soon[T any](w *Window, work func(context.Context) (T, error), done func(T, error)) {
	var result T
	ended, handled := make(chan error, 1), false
	w.Background(func(ctx context.Context) (err error) {
		result, err = work(ctx)
		ended <- err
		return err
	}, func(err error) {
		if !handled {
			done(result, err)
		}
	})
	select {
	case err := <-ended:
		handled = true
		done(result, err)
	case <-time.After(patience):
	}
}
