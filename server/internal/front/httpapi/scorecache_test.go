package httpapi_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

// applyAndScore makes a record and scores its AR, within a transaction of the test's.
func (w *world) applyAndScore(tx *store.LogTx, kind *record.Kind, body string) {
	officer, err := auth.CallerFor(tx.Tx, w.Officer.ID, auth.Client{})
	check(w.t, err)
	stepUp, err := w.Guard.Issue(tx, officer, "", uuid.Nil)
	check(w.t, err)
	made, err := w.Apply(tx, officer, write.Request{
		Authority: write.Authority{StepUp: stepUp.Token}, Kind: kind, Verb: record.Create, Patch: []byte(body),
	})
	check(w.t, err)
	check(w.t, w.Rescore(tx, record.Owner(made.Record), write.Nightly))
}

func TestAScoreCountsWhatAnyServerCommittedAndNothingThatWasRolledBack(t *testing.T) {
	w := newWorld(t)
	second, err := app.Open(t.Context(), w.Config)
	check(t, err)
	t.Cleanup(second.Close)
	other := httptest.NewServer(second.Handler)
	t.Cleanup(other.Close)

	// Each material breach is 8 of 60, at a weight of 30%.
	_, breach := w.draft("breach")
	file := func(c *harness.Client, when string, want int) {
		t.Helper()
		c.Post("/api/breaches", breach).Want(http.StatusCreated)
		latest, _ := w.score()
		equal(t, "the score "+when, latest.Score, want)
	}
	file(w.officer(), "at first", 4)
	file(w.officer().At(other.URL), "on another server", 8)
	file(w.officer(), "back on the first", 12)

	undo := errors.New("undo")
	equal(t, "the outcome", w.Store.Append(t.Context(), store.Firm(w.ID), func(tx *store.LogTx) error {
		w.applyAndScore(tx, record.Breaches, breach)
		w.applyAndScore(tx, record.Breaches, breach)
		return undo
	}), undo)
	file(w.officer(), "after a rollback", 16)
}

func TestAWriteThatMovesTheBenchmarksReadsNoMoreOfALargeFirm(t *testing.T) {
	w := newWorld(t)
	complaint := fmt.Sprintf(`{"arId":%q,"type":"complaint","occurredAt":%q,"detail":"Delay"}`, w.ar().ID, record.At(w.Now()))
	const ars = 500
	var register []string
	for i := range ars {
		register = append(register, fmt.Sprintf(`{"legalName":"Example %d Ltd","type":"AR","appointedOn":"2019-03-04"}`, i))
	}
	w.imported("ars", importOf(register...))
	w.Tamper(`ANALYZE`)

	check(t, w.Store.Append(t.Context(), store.Firm(w.ID), func(tx *store.LogTx) error {
		rowsRead := func() (n int) {
			check(t, tx.QueryRow(`SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables`).Scan(&n))
			return n
		}
		before := rowsRead()
		w.applyAndScore(tx, record.ConductEvents, complaint)
		check(t, tx.Flush())
		if read := rowsRead() - before; read > 100 {
			t.Errorf("with %d ARs, one complaint read %d rows", ars, read)
		}
		return nil
	}))
	latest, _ := w.score()
	equal(t, "the score of the only AR with a complaint", latest.Score, 20)
}
