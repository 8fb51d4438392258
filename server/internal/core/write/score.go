package write

import (
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// A Cause is why scores are worked out again.
type Cause struct {
	Action string
	Seq    *int64
	By     uuid.UUID
}

// Nightly is the cause that is only the passing of time.
var Nightly = Cause{Action: "nightly"}

const weightsChanged = "tenant." + record.SetWeights

// mayRescore reports whether a write to a record of the kind could move a score.
func mayRescore(kind *record.Kind) bool {
	return kind == record.Firms || slices.Contains(risk.Kinds, kind)
}

// movedBy returns the AR whose score a write moves, if any. The zero UUID stands for every AR.
func movedBy(done Result) []uuid.UUID {
	if done.Action.Name() == weightsChanged {
		return []uuid.UUID{uuid.Nil}
	}
	if ar := record.Owner(done.Record); ar != uuid.Nil && risk.Moves(done.before, done.Record) {
		return []uuid.UUID{ar}
	}
	return nil
}

// rescoreAfter runs as the system, since even one AR's score needs the whole firm's data.
func (w *Writer) rescoreAfter(tx *store.LogTx, c *auth.Caller, done Result, ars ...uuid.UUID) error {
	if len(ars) == 0 {
		return nil
	}
	if err := tx.Rescope(uuid.Nil); err != nil {
		return err
	}
	for _, ar := range ars {
		if err := w.Rescore(tx, ar, Cause{Action: done.Action.Name(), Seq: &done.Seq, By: c.ID}); err != nil {
			return err
		}
	}
	return nil
}

// newScore is the patch that makes a [record.RiskScore]. [Making] would give the same, but by way of two maps.
type newScore struct {
	AR       uuid.UUID          `json:"arId"`
	Score    int                `json:"score"`
	Band     record.Band        `json:"band"`
	Inputs   []record.RiskInput `json:"inputs"`
	Cause    string             `json:"cause"`
	CauseSeq *int64             `json:"causeSeq,omitzero"`
	CausedBy uuid.UUID          `json:"causedBy,omitzero"`
}

// Rescore writes a snapshot for the AR, or for each if ar is the zero UUID, whose
// rounded score has changed. A change of weights writes one regardless.
func (w *Writer) Rescore(tx *store.LogTx, ar uuid.UUID, cause Cause) error {
	s := w.scoreCaches.of(tx.Scope.Tenant)
	s.mu.Lock()
	defer s.mu.Unlock()
	defer w.noteSize(s)
	if err := s.catchUp(w.Store, tx); err != nil {
		return err
	}
	histories := s.network.Histories(ar)
	if len(histories) == 0 {
		return nil
	}
	if err := s.checkRows(tx, ar); err != nil {
		return err
	}
	firm, err := record.Get[*record.Firm](tx, tx.Scope.Tenant)
	if err != nil {
		return err
	}
	peers := s.network.Peers(tx.Now())
	for _, h := range histories {
		inputs := risk.Inputs(h, peers, firm.Weights, tx.Now())
		score := record.Weigh(inputs)
		if last, scored := s.scores[h.AR.ID]; scored && last == score && cause.Action != weightsChanged {
			continue
		}
		patch, err := json.Marshal(newScore{
			AR: h.AR.ID, Score: score, Band: record.BandOf(score), Inputs: inputs,
			Cause: cause.Action, CauseSeq: cause.Seq, CausedBy: cause.By,
		})
		if err != nil {
			return err
		}
		req := Request{Kind: record.RiskScores, Verb: record.Create, Patch: patch}
		if _, err := w.Apply(tx, auth.SystemCaller(tx.Scope.Tenant), req); err != nil {
			return err
		}
	}
	return s.catchUp(w.Store, tx)
}
