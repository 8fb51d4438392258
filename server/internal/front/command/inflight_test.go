//go:build unix

package command_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

func TestAWriteInFlightWhenPostgresGoesIsToldOfTheOutage(t *testing.T) {
	t.Parallel()
	database, postgres := ownPostgres(t)
	s := harness.StartOn(t, database)
	firm := s.NewFirm("example")
	admin := firm.Admin.SignIn()
	stepUp := admin.StepUp()
	const waiting = ` FROM pg_locks WHERE relation = 'appointed_reps'::regclass AND NOT granted`
	for _, end := range []func(){
		func() { harness.Exec(t, s.SuperuserURL, `SELECT pg_terminate_backend(pid)`+waiting) }, // as a shutdown does
		postgres.crash,
	} {
		// This lock keeps the write in flight. The head's would hold up the notary too, which could pass for the write.
		holder, err := pgx.Connect(t.Context(), s.SuperuserURL)
		check(t, err)
		_, err = holder.Exec(t.Context(), `BEGIN; LOCK appointed_reps IN EXCLUSIVE MODE`)
		check(t, err)
		replied := make(chan *harness.Reply, 1)
		go func() {
			replied <- admin.Do(http.MethodPost, "/api/ars", `{"legalName":"Example Ltd","type":"IAR"}`, api.HeaderStepUp, stepUp)
		}()
		harness.Await(t, s.SuperuserURL, `SELECT count(*) > 0`+waiting)
		end()
		refused := (<-replied).Refused(http.StatusServiceUnavailable, refusal.Unavailable)
		if !strings.Contains(refused.Message, "may have been saved") {
			t.Errorf("the write was told %q", refused.Message)
		}
		_ = holder.Close(t.Context()) // The crash has closed it already.
	}
}
