//go:build unix

package command_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
)

// startSync asks for the entries from a seq on, until the server has them to give.
func startSync(t *testing.T, p process, c *harness.Client, from int) *http.Response {
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, fmt.Sprintf("%s/api/sync/entries?from=%d", p.url, from), nil)
		request.Header.Set("Cookie", api.SessionCookie+"="+c.Cookie)
		request.Header.Set(api.HeaderReplica, c.Me.Replica.Credential)
		response, err := http.DefaultClient.Do(request)
		check(t, err)
		if response.StatusCode == http.StatusOK {
			return response
		}
		_ = response.Body.Close()
		if response.StatusCode < http.StatusInternalServerError || time.Now().After(deadline) {
			t.Fatalf("a sync got %s", response.Status)
		}
	}
}

func TestAStreamBrokenByAKillOfTheServerOrPostgresIsResumedAndVerifies(t *testing.T) {
	t.Parallel()
	database, postgres := ownPostgres(t)
	s := harness.StartOn(t, database)
	firm := s.NewFirm("example")
	s.Advance(time.Since(s.Now()) - time.Minute) // The two codes that follow bring it up to the real clock.
	admin := firm.Admin.SignIn()
	// At 12 MB the log is more than the sockets can hold, so each kill finds the server still sending.
	ars := make([]string, 1200)
	for i := range ars {
		ars[i] = fmt.Sprintf(`{"legalName":"Example %d Ltd","type":"IAR","notes":%q}`, i, strings.Repeat("Notes.", 1600))
	}
	admin.Post("/api/ars/import", `{"source":"ars.csv","records":[`+strings.Join(ars, ",")+`]}`).Want(http.StatusOK)
	s.Stop()

	o := operator{s.Database, t}
	server := o.serve("local")
	restart := func() {
		server.kill()
		server = o.serve("local")
	}
	var received bytes.Buffer
	random, entries := rand.New(rand.NewPCG(3, 0)), 0
	for _, kill := range []func(){restart, postgres.crash, restart, postgres.crash} {
		response := startSync(t, server, admin, entries)
		lines, n := bufio.NewReader(response.Body), random.IntN(100)
		for range 3 * n {
			line, err := lines.ReadBytes('\n')
			check(t, err)
			received.Write(line)
		}
		entries += n
		kill()
		if _, err := io.Copy(io.Discard, lines); err == nil {
			t.Errorf("a stream that was broken after %d entries ended as a whole one does", entries)
		}
		check(t, response.Body.Close())
	}

	last := startSync(t, server, admin, entries)
	defer last.Body.Close()
	result, err := harness.Verify(evidence.Trust(firm.Key), last.Header, io.MultiReader(&received, last.Body), time.Now())
	if err != nil || result.Tree.Size < int64(len(ars)) {
		t.Errorf("verified %d entries: %v", result.Tree.Size, err)
	}
}
