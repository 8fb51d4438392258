package httpapi_test

import (
	"net/http"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// score returns the AR's newest snapshot, and how many it has.
func (w *world) score() (*record.RiskScore, int) {
	scores := harness.List[*record.RiskScore](w.admin(), "?arId="+w.ar().ID.String())
	return scores[len(scores)-1], len(scores)
}

func TestASnapshotIsWrittenWhenAWriteMovesTheScore(t *testing.T) {
	w := newWorld(t)
	first, _ := w.score()
	equal(t, "a new AR's score", first.Score, 0)

	// Significant (20) with high impact (2) is 40 of 60, at a weight of 30%.
	_, body := w.draft("breach")
	reply := w.arUser().Post("/api/breaches", withMember(t, withMember(t, body, "severity", `"significant"`),
		"customerImpact", `"actual-high"`)).Want(http.StatusCreated)
	second, _ := w.score()
	equal(t, "score", second.Score, 20)
	equal(t, "band", second.Band, "moderate")
	equal(t, "cause", second.Cause, "breach.create")
	equal(t, "the cause's entry", *second.CauseSeq, reply.Seq())
	equal(t, "caused by", second.CausedBy, w.arUser().Me.UserID)
	equal(t, "its author", w.entries("risk-score.create")[1].ActorRole, "system")

	harness.Change(w.officer(), harness.Decode[*record.Breach](reply), record.Update, `{"title":"Renamed"}`)
	_, snapshots := w.score()
	equal(t, "snapshots after an edit that moves nothing", snapshots, 2)
}

func TestChangingWeightsRescoresEveryARAndKeepsTheOldSnapshots(t *testing.T) {
	w := newWorld(t)
	untouched := w.anotherAR()
	untouched.ar()
	w.breach()
	old, _ := w.score()

	harness.Change(w.admin(), w.settings(), "set-weights", newWeights)
	change := w.only("tenant.set-weights")
	equal(t, "both vectors", [2]record.Weights{change.OldWeights, change.NewWeights},
		[2]record.Weights{record.NewFirm("", "").Weights, {Breaches: record.Whole}})
	// Material (8) of 60, at a weight of 30% and then of 100%.
	latest, _ := w.score()
	equal(t, "scores", [2]int{harness.Fetch[*record.RiskScore](w.admin(), old.ID).Score, latest.Score}, [2]int{4, 13})
	other, _ := untouched.score()
	equal(t, "the cause for an AR whose score stayed", other.Cause, "tenant.set-weights")
}

func TestNightlyWorkBeatsOnceADayAndRescores(t *testing.T) {
	w := newWorld(t)
	w.breach()
	w.Advance(400 * 24 * time.Hour)
	for range 2 {
		check(t, w.Daily(t.Context(), w.ID))
	}
	w.only(evidence.ActionHeartbeat)

	// The breach has aged out, and 13 months of 24 weigh 10%.
	clear(w.clients)
	latest, _ := w.score()
	equal(t, "cause", latest.Cause, "nightly")
	equal(t, "score", latest.Score, 5)
	w.admin().Verified()
}
