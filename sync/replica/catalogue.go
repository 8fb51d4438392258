package replica

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/internal/index"
)

// A Catalogue says which entry holds each record as a [Log] ends, and gives its
// outline. It answers from memory. It is checked against its own checksums when it
// is read, and against the entries by [Replica.Check].
type Catalogue struct {
	index    *index.Index
	segments index.Segments
	size     int64
}

// Catalogue returns the log's catalogue, reading the index if that is not yet in memory.
// With an error, it returns an empty one.
func (l Log) Catalogue() (Catalogue, error) {
	x, err := l.index()
	if err != nil {
		return Catalogue{index: index.New()}, err
	}
	return Catalogue{x, x.Segments(), l.Size}, nil
}

// ReleaseIndex lets go of the index that is in memory. A catalogue that is in use keeps it.
func (l Log) ReleaseIndex() { l.indexCache.forget() }

// Below returns the catalogue as it stood just before an entry.
func (c Catalogue) Below(seq int64) Catalogue {
	c.size = min(c.size, seq)
	return c
}

// Seq returns the newest entry that holds a body for the record, or -1.
func (c Catalogue) Seq(kind *record.Kind, id uuid.UUID) int64 {
	return c.index.Version(kind.Name, id, c.size)
}

// Seqs is [Catalogue.Seq] for one AR's records of a kind, or everyone's for the
// zero UUID, in the order in which they were made.
func (c Catalogue) Seqs(kind *record.Kind, ar uuid.UUID) []int64 {
	return c.index.Versions(kind.Name, ar, c.size)
}

// Outline sets r to the id and the outline of the record in an entry, which must be of r's kind.
func (c Catalogue) Outline(seq int64, r record.Record) {
	e, kind := c.segments.Entry(seq), record.KindOf(r)
	kind.ReadOutline(r, e.Outline)
	record.MarkNotSupplied(r, e.NotSupplied(kind)...)
	r.Base().ID = e.Subject()
}
