package store

import (
	"context"
	"log/slog"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/shared/evidence"
)

// A Verdict is what a log makes of a checkpoint that was kept elsewhere.
type Verdict string

// The verdicts.
const (
	// NotOurs is a checkpoint that none of the firm's keys signed.
	NotOurs Verdict = "not-ours"
	// Held is one that the log holds, or has admitted losing.
	Held Verdict = "held"
	// Lacked is one that the log lacks, under the key in force. It stops the firm's writes.
	Lacked Verdict = "lacked"
	// LackedOldKey is the same under another of the firm's keys. It stops nothing, since an old key may have leaked.
	LackedOldKey Verdict = "lacked-old-key"
)

var confrontations = metrics.Counter("checkpoints_compared_total",
	"Checkpoints kept outside the database that were compared with their log, by verdict.", "verdict")

func init() {
	// These series start at zero, since an alert on an increase does not fire for one that first appears at 1.
	confrontations.WithLabelValues(string(Lacked))
	confrontations.WithLabelValues(string(LackedOldKey))
}

// Confront compares the log with a checkpoint, and stops the firm's writes on every server if the verdict is
// [Lacked]. The checkpoint may come from anyone. holder says who has it.
func (s *Store) Confront(ctx context.Context, tenant uuid.UUID, c evidence.Checkpoint, holder string) (Verdict, error) {
	var verdict Verdict
	err := s.Snapshot(ctx, Firm(tenant), func(tx *Tx) (err error) {
		verdict, err = s.judge(tx, c)
		return err
	})
	if err != nil {
		return "", err
	}
	confrontations.WithLabelValues(string(verdict)).Inc()
	if verdict == Lacked || verdict == LackedOldKey {
		slog.Error("the log lacks a checkpoint that the server signed", "tenant", tenant, "size", c.Size,
			"verdict", verdict, "advice", "run counterfoil-server check")
	}
	if verdict != Lacked {
		return verdict, nil
	}
	signed, err := s.Keys.AllSigned(tenant)
	if err != nil {
		return verdict, err
	}
	remembered := slices.ContainsFunc(signed, func(own evidence.Checkpoint) bool {
		return own.Origin == c.Origin && own.Size >= c.Size
	})
	return verdict, s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		if err := tx.lockHead(); err != nil {
			return err
		}
		// The loss may have been admitted since the snapshot.
		if key, err := tx.Key(); err != nil || key.Name() != c.Origin {
			return err
		}
		return tx.AddStop(Stop{At: s.Now(), Checkpoint: c, Holder: holder, Remembered: remembered})
	})
}

// judge looks at the signature first, so that a stranger cannot have the log read.
func (s *Store) judge(tx *Tx, c evidence.Checkpoint) (Verdict, error) {
	head, err := s.Head(tx)
	if err != nil {
		return "", err
	}
	inForce := c.SignedBy(head.Key) == nil
	if !inForce {
		if ours, err := s.Keys.Signed(head.Tenant, c); err != nil || !ours {
			return NotOurs, err
		}
		if admitted, err := tx.admitted(c); err != nil || admitted {
			return Held, err
		}
	}
	switch held, err := tx.Holds(&head, c); {
	case err != nil || held:
		return Held, err
	case inForce:
		return Lacked, nil
	}
	return LackedOldKey, nil
}

// KeptByServer is the holder of a checkpoint that the server remembers signing, whoever has its entries.
const KeptByServer = ""

// StopIfLacking is [Store.Confront] for work that has a failure of its own to report. It says if it stopped the firm.
func (s *Store) StopIfLacking(ctx context.Context, tenant uuid.UUID, c evidence.Checkpoint) bool {
	verdict, err := s.Confront(ctx, tenant, c, KeptByServer)
	if err != nil {
		slog.Error("checkpoint not compared with the log", "tenant", tenant, "size", c.Size, "error", err)
	}
	return err == nil && verdict == Lacked
}
