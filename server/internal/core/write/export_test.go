package write

import "github.com/google/uuid"

func (w *Writer) LimitScoreCaches(records int64) { w.scoreCaches.limit = records }

func (w *Writer) HasScoreCache(tenant uuid.UUID) bool { return w.scoreCaches.held(tenant) != nil }
