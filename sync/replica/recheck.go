package replica

import (
	"context"
	"errors"
	"iter"

	"example.com/counterfoil/shared/evidence"
)

var errStopped = errors.New("the reader wants no more")

// Recheck is [Replica.Check] for a reader who wants the log's entries as well, and
// saves reading them twice. It yields what convert makes of each wanted entry, in
// order, converting on every core. None of it is to be relied on until the run has
// ended with no error.
func Recheck[T any](
	ctx context.Context, l Log, progress Progress, wanted func(*evidence.Event) bool, convert func(*evidence.Checked) T,
) iter.Seq2[T, error] {
	return RecheckEntries(ctx, l, progress, func(c *evidence.Checked) bool { return wanted(&c.Parsed) },
		func(c *evidence.Checked) T {
			own := *c
			own.Entry = c.Clone()
			return convert(&own)
		})
}

// RecheckEntries is [Recheck] for a reader who must see an entry's parts to know whether it is wanted.
// The entry that convert is given, and its bytes, are used again once it has returned.
func RecheckEntries[T any](ctx context.Context, l Log, progress Progress,
	wanted func(*evidence.Checked) bool, convert func(*evidence.Checked) T,
) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var verdict error
		batches := func(yield func(*batch) bool) {
			filling := newBatch()
			verdict = l.replica.checkOnce(ctx, progress, nil, func(c *evidence.Checked) error {
				if c.Parsed.Seq < l.Size && wanted(c) {
					filling.add(c)
				}
				if full := filling; len(full.entries) == pageSize || c.Parsed.Seq == l.Size-1 {
					filling = newBatch()
					if !yield(full) {
						return errStopped
					}
				}
				return nil
			})
		}
		for converted, err := range mapInOrder(batches, func(b *batch) ([]T, error) {
			defer b.recycle()
			all := make([]T, len(b.entries))
			for i := range b.entries {
				all[i] = convert(&b.entries[i])
			}
			return all, nil
		}) {
			if !yield(converted, err) {
				return
			}
		}
		if verdict != nil {
			yield(*new(T), verdict)
		}
	}
}

// ReadEntries is [RecheckEntries] for a replica that has already passed its check.
func ReadEntries[T any](ctx context.Context, l Log, progress Progress,
	wanted func(*evidence.Checked) bool, convert func(*evidence.Checked) T,
) iter.Seq2[T, error] {
	reported := func(yield func([]int64) bool) {
		for page := range pages(between(0, l.Size)) {
			if page[0]%batchEntries < pageSize {
				progress.report(page[0], l.Size)
			}
			if !yield(page) {
				return
			}
		}
	}
	return mapInOrder(reported, func(seqs []int64) (converted []T, err error) {
		entries, err := l.read(seqs)
		for i := range entries {
			if wanted(&entries[i]) {
				converted = append(converted, convert(&entries[i]))
			}
		}
		return converted, errors.Join(err, ctx.Err())
	})
}
