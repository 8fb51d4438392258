package desk

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/auth"
	"example.com/counterfoil/server/internal/store"
	"example.com/counterfoil/shared/day"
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

// rescoreAfter runs as the system, since even one AR's score needs the whole firm's data.
func (d *Desk) rescoreAfter(tx *store.LogTx, c *auth.Caller, done Result, ar uuid.UUID) error {
	if !slices.Contains(movesRisk, done.Action.Name()) && done.Action.Verb != record.Import {
		return nil
	}
	if err := tx.Rescope(uuid.Nil); err != nil {
		return err
	}
	return d.Rescore(tx, ar, Cause{Action: done.Action.Name(), Seq: &done.Seq, By: c.ID})
}

// Rescore writes a snapshot for the AR, or for each if ar is the zero UUID, whose
// rounded score has changed. A change of weights writes one regardless.
func (d *Desk) Rescore(tx *store.LogTx, ar uuid.UUID, cause Cause) error {
	histories, err := risk.Load(tx, ar)
	if err != nil || len(histories) == 0 {
		return err
	}
	firm, err := record.Get[*record.Firm](tx, tx.Scope.Tenant)
	if err != nil {
		return err
	}
	peers, err := d.peers(tx)
	if err != nil {
		return err
	}
	newest, err := tx.Newest(record.RiskScores, ar)
	if err != nil {
		return err
	}
	standing := map[uuid.UUID]int{}
	for _, s := range newest {
		standing[s.Base().ARID] = s.(*record.RiskScore).Score
	}
	for _, h := range histories {
		inputs := risk.Inputs(h, peers, firm.Weights, tx.Now())
		score := record.Weigh(inputs)
		if last, scored := standing[h.AR.ID]; scored && last == score && cause.Action != weightsChanged {
			continue
		}
		snapshot := &record.RiskScore{
			Meta: record.Meta{ARID: h.AR.ID}, Score: score, Band: record.BandOf(score), Inputs: inputs,
			Cause: cause.Action, CauseSeq: cause.Seq, CausedBy: cause.By,
		}
		if _, err := d.Apply(tx, auth.SystemCaller(tx.Scope.Tenant), Making(record.Create, snapshot)); err != nil {
			return err
		}
	}
	return nil
}

// A benchmark is a firm's peers, good for one day and until their records change.
type benchmark struct {
	on    day.Date
	seq   int64
	peers risk.Peers
}

// peers flushes the transaction, so that the caller's own queries see its writes.
func (d *Desk) peers(tx *store.LogTx) (none risk.Peers, err error) {
	if err := tx.Flush(); err != nil {
		return none, err
	}
	fresh := benchmark{on: day.Of(tx.Now())}
	if fresh.seq, err = tx.LastChange(record.ARs, record.Reviews, record.MIReturns, record.ConductEvents); err != nil {
		return none, err
	}
	if kept, ok := d.benchmarks.Load(tx.Scope.Tenant); ok && kept.(benchmark).on == fresh.on && kept.(benchmark).seq == fresh.seq {
		return kept.(benchmark).peers, nil
	}
	all, err := risk.Load(tx, uuid.Nil)
	if err != nil {
		return none, err
	}
	fresh.peers = risk.Compare(all, tx.Now())
	// What this transaction wrote may yet be rolled back, and its seq used again.
	if fresh.seq < tx.Committed {
		d.benchmarks.Store(tx.Scope.Tenant, fresh)
	}
	return fresh.peers, nil
}
