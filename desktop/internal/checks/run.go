package checks

import (
	"context"

	"example.com/counterfoil/desktop/internal/view"
)

type picture struct{ firm *view.View }

// Run runs every check on the view. Results come in the order of [All], and then by subject.
func Run(ctx context.Context, v *view.View, t Thresholds) (results []Result, err error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	for _, check := range All {
		if check.run != nil {
			results = append(results, check.run(&picture{v}, t.filled(v.Firm()))...)
		}
	}
	return results, ctx.Err()
}
