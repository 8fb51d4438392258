package frozen

import (
	"bytes"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

func TestTheFirstReleaseAcceptsALogWrittenBySingleSignOn(t *testing.T) {
	t.Parallel()
	server, provider := servertest.StartWithProvider(t, "example")
	f, ctx := server.NewFirm("example"), t.Context()
	enrolment, err := review.Enrol(ctx, client.Server{URL: server.URL}, f.Slug, f.Admin.Email, *typed(f.Admin))
	check(t, err)
	w, err := enrolment.Start(ctx, t.TempDir(), passphrase, f.Key, nil, nil)
	check(t, err)
	defer w.Close()
	policy := record.SignInPolicy{Issuer: provider.Issuer, ClientID: provider.ClientID, SSORequiredOf: record.Nobody}
	settings := api.SignInSettings{SignInPolicy: policy, ClientSecret: provider.ClientSecret}
	_, err = w.Do(ctx, review.SetSignInSettings(settings), typed(f.Admin))
	check(t, err)
	_, err = w.Do(ctx, review.Act(record.ARs.Action(record.Create), nil, []byte(`{"legalName":"Example Ltd","type":"AR"}`)),
		&review.Credentials{Browser: func(address string) error {
			provider.SignOn(address, f.Admin)
			return nil
		}})
	check(t, err)

	v, err := w.View("")
	check(t, err)
	run, err := checks.Run(ctx, v, checks.Options{}, nil)
	check(t, err)
	results := slices.Collect(run.All())
	ours := len(results)
	for line := range bytes.Lines(firstReleaseChecks(t, w)) {
		results = append(results, checks.Result{})
		check(t, json.Unmarshal(line, &results[len(results)-1]))
	}
	if len(results) == ours {
		t.Fatalf("release %s gave no results", firstRelease)
	}
	for _, r := range results {
		if check, _ := checks.Named(r.Check); check.Basis == "Control" && r.Outcome == checks.Exception {
			t.Errorf("%s: %s", r.Check, r.Message)
		}
	}
}
