package checks

import (
	"bytes"
	"context"
	"slices"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/replica"
)

// Run runs every check on the view, in the same pass as verifying the whole replica again. Results come in the order
// of [All], and then by subject, with those that rest on imported history last.
func Run(ctx context.Context, v *view.View, t Thresholds, progress replica.Progress) ([]Result, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	p := newPicture(v.State.Key.Tenant(), v.Firm(), v.Now, v.Log.Size)
	for version, err := range replica.Recheck(ctx, v.Log, progress, tested, decode) {
		if err != nil {
			return nil, err
		}
		p.add(version)
	}
	if err := v.Err(); err != nil {
		return nil, err
	}
	var results []Result
	for _, check := range All {
		results = append(results, check.on(p, t)...)
	}
	return results, nil
}

// on runs the check, and marks its leads and its imported history as such.
func (c Check) on(p *picture, t Thresholds) []Result {
	results := c.run(p, t.filled(p.firm))
	for i := range results {
		r := &results[i]
		r.Check = c.Name
		if c.Pattern && r.Outcome == Exception {
			r.Message = "Lead: " + r.Message
		}
		if r.Imported {
			r.Message += " This rests on imported history, which is the firm's word."
		}
	}
	slices.SortStableFunc(results, func(a, b Result) int {
		switch {
		case a.Imported == b.Imported:
			return bytes.Compare(a.SubjectID[:], b.SubjectID[:])
		case a.Imported:
			return 1
		}
		return -1
	})
	return results
}
