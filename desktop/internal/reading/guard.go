package reading

import "context"

var errTooSlow = beyondLimit("takes over %.0f seconds to open or to show a page", stepTime.Seconds())

// within runs one step of reading under the limit of time, and turns a panic into a [*Problem].
// It returns when the context ends, even if the step does not.
func within[T any](ctx context.Context, format Format, step func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, stepTime, errTooSlow)
	defer cancel()
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if recover() != nil {
				done <- outcome{err: damaged(format)}
			}
		}()
		value, err := step(ctx)
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		if ctx.Err() == nil {
			return o.value, o.err
		}
	case <-ctx.Done():
	}
	var none T
	return none, context.Cause(ctx)
}
