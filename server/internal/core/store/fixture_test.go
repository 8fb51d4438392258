package store_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgconn"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A fixture is a firm in a store that is connected as the app's role.
type fixture struct {
	*harness.Server
	*harness.Firm
	t *testing.T
}

func newFixture(t *testing.T, configure ...func(*app.Config)) *fixture {
	t.Helper()
	t.Parallel()
	s := harness.Start(t, configure...)
	// With no notary in the background, only the test signs.
	s.Stop()
	return &fixture{Server: s, Firm: s.NewFirm("example"), t: t}
}

func poolOfOne(config *app.Config) {
	config.DatabaseURL = strings.Replace(config.DatabaseURL, "pool_max_conns=8", "pool_max_conns=1", 1)
}

// blank returns a new record that is only just enough to be stored.
func blank(kind *record.Kind, ar uuid.UUID) record.Record {
	r := kind.New()
	*r.Base() = record.Meta{ID: uuid.Must(uuid.NewV7()), ARID: ar, UpdatedAt: record.At(time.Now())}
	return r
}

func save(tx *store.LogTx, records ...record.Record) error {
	for _, r := range records {
		if _, err := tx.Append(store.RecordEntry(record.KindOf(r).Name+".create", store.System, r, record.Facts{})); err != nil {
			return err
		}
	}
	return nil
}

func (f *fixture) save(records ...record.Record) error {
	return f.Store.Append(f.t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error { return save(tx, records...) })
}

func (f *fixture) newAR() uuid.UUID {
	f.t.Helper()
	ar := blank(record.ARs, uuid.Nil)
	check(f.t, f.save(ar))
	return ar.Base().ID
}

// exec runs one statement as the app's role, in a transaction that it then rolls back.
func (f *fixture) exec(scope store.Scope, sql string, args ...any) (touched int64, err error) {
	undo := errors.New("undo")
	if failed := f.Store.Run(f.t.Context(), scope, func(tx *store.Tx) error {
		touched, err = tx.Exec(sql, args...)
		return undo
	}); !errors.Is(failed, undo) {
		f.t.Fatal(failed)
	}
	return touched, err
}

// verify has the notary sign the log, and the verifier judge it.
func (f *fixture) verify() (result evidence.Result) {
	f.t.Helper()
	check(f.t, f.Notary.Sign(f.t.Context(), f.ID, func(signed notary.Signed) error {
		verifier, err := evidence.NewVerifier(evidence.Trust(f.Key), signed.Checkpoint, evidence.Options{})
		if err == nil {
			err = verifier.Feed(signed.Entries(0, evidence.MaxInteger), nil)
		}
		if err == nil {
			result, err = verifier.Finish()
		}
		return err
	}))
	return result
}

// The SQLSTATEs of a refusal by privilege, policy or trigger, and of a broken constraint.
const (
	notAllowed    = "42501"
	noSuchParent  = "23503"
	checkViolated = "23514"
)

func sqlState(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
