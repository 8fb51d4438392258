package write

import (
	"slices"
	"strings"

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

// movesRisk are the actions, beside imports, that can change one of a score's inputs.
var movesRisk = []string{
	"ar.activate", "breach.create", "breach.update", "review.complete", "review.reopen", "mi-return.submit",
	"annual-review.sign-off", "conduct-event.create", "conduct-event.update", weightsChanged,
}

const weightsChanged = "tenant." + record.SetWeights

func rescores(action string) bool {
	return slices.Contains(movesRisk, action) || strings.HasSuffix(action, "."+record.Import)
}

// rescoreAfter runs as the system, since even one AR's score needs the whole firm's data.
func (w *Writer) rescoreAfter(tx *store.LogTx, c *auth.Caller, done Result, ars ...uuid.UUID) error {
	if !rescores(done.Action.Name()) {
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
		snapshot := &record.RiskScore{
			Meta: record.Meta{ARID: h.AR.ID}, Score: score, Band: record.BandOf(score), Inputs: inputs,
			Cause: cause.Action, CauseSeq: cause.Seq, CausedBy: cause.By,
		}
		if _, err := w.Apply(tx, auth.SystemCaller(tx.Scope.Tenant), Making(record.Create, snapshot)); err != nil {
			return err
		}
	}
	return s.catchUp(w.Store, tx)
}
