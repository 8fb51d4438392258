package review

import (
	"context"
	"reflect"
	"slices"

	"example.com/counterfoil/desktop/internal/compare"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

// Sample draws a sample and keeps it in the working papers, unless the very same is already there under that name.
func (v *Verified) Sample(name string, plan sample.Plan) (papers.Saved, error) {
	drawn, err := sample.Draw(v.view, plan)
	if err != nil {
		return papers.Saved{}, err
	}
	earlier, err := v.review.Papers.Samples()
	if err != nil {
		return papers.Saved{}, err
	}
	same := func(saved papers.Saved) bool { return saved.Name == name && reflect.DeepEqual(saved.Sample, drawn) }
	if i := slices.IndexFunc(earlier, same); i >= 0 {
		return earlier[i], nil
	}
	return v.review.Papers.SaveSample(name, drawn)
}

// A Side is a verified log, ready to compare with another.
type Side struct{ log compare.Side }

// Side returns the whole replica, whatever date is in view.
func (v *Verified) Side() Side { return Side{compare.OfReplica(v.review.Replica)} }

// PackSide verifies a pack, which must stay open while the side is in use.
func PackSide(ctx context.Context, p *pack.Pack, key evidence.Key, acceptLoss []int64) (Side, error) {
	log, err := compare.OfPack(ctx, p, key, acceptLoss...)
	return Side{log}, err
}

// Compare says whether one log extends the other, or where they part and which records differ.
func Compare(ctx context.Context, ours, theirs Side) (compare.Result, error) {
	return compare.Compare(ctx, ours.log, theirs.log)
}
