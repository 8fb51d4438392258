// Package replicatest gives tests real replicas of small logs that they write themselves.
package replicatest

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// Passphrase unlocks every vault made here.
const Passphrase = "correct horse"

// Officer is the user who makes every change.
var Officer = uuid.MustParse("00000000-0000-7000-8000-000000000001")

// NewLog returns a log that begins on 2 June 2025.
func NewLog(t testing.TB) *logtest.Log {
	return logtest.New(t, time.Date(2025, 6, 2, 9, 0, 0, 0, time.UTC))
}

// Put records a version of r, giving it an id if it has none, and returns the entry's seq.
func Put(log *logtest.Log, verb string, r record.Record) int64 {
	meta, kind := r.Base(), record.KindOf(r).Name
	if meta.ID == uuid.Nil {
		meta.ID, meta.CreatedAt = uuid.New(), record.At(log.Now)
	}
	meta.UpdatedAt = record.At(log.Now)
	return log.Add(evidence.Event{Action: kind + "." + verb, ActorRole: string(record.Officer), ActorUserID: Officer,
		SubjectType: kind, SubjectID: meta.ID, ARID: record.Owner(r)}, "", string(record.Encode(r)))
}

// Check stops the test if there is an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Vault returns a new, empty vault.
func Vault(t testing.TB) *vault.Vault {
	t.Helper()
	var v *vault.Vault
	Check(t, vault.CreateWith(t.TempDir(), Passphrase, "none", func(made *vault.Vault) error {
		v = made
		return nil
	}))
	return v
}

// Pack opens the log as it stands.
func Pack(t testing.TB, log *logtest.Log) *pack.Pack {
	t.Helper()
	p, err := pack.Open(log.Pack(), pack.Unlock{})
	Check(t, err)
	t.Cleanup(func() { Check(t, p.Close()) })
	return p
}

// Replica returns a replica of the log as it stands.
func Replica(t testing.TB, log *logtest.Log) *replica.Replica {
	t.Helper()
	r, err := replica.CreateIn(t.TempDir(), Passphrase, log.Key, replica.Settings{})
	Check(t, err)
	t.Cleanup(func() { Check(t, r.Close()) })
	Check(t, r.Sync(t.Context(), replica.FromPack(Pack(t, log)), nil))
	return r
}

// View returns a view of the log as it stands, as of a date or else the latest.
func View(t testing.TB, log *logtest.Log, asOf day.Date) *view.View {
	t.Helper()
	v, err := view.New(Replica(t, log), asOf)
	Check(t, err)
	return v
}
