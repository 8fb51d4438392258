package review_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

func create(kind *record.Kind, format string, args ...any) review.Write {
	return review.Act(kind.Action(record.Create), nil, fmt.Appendf(nil, format, args...))
}

// rows returns the items from one number below another, as JSON objects that all have the other members.
func rows(from, below int, members string) string {
	var all []string
	for i := from; i < below; i++ {
		all = append(all, fmt.Sprintf(`{"item":"%d",%s}`, i, members))
	}
	return "[" + strings.Join(all, ",") + "]"
}

func score(r record.Record, from, below int, letter string) review.Write {
	answer := fmt.Sprintf(`"outcome":"pass","evidence":%q,"remediation":%[1]q`, strings.Repeat(letter, 1000))
	return act(r, record.Update, `{"findings":`+rows(from, below, answer)+`}`)
}

// challenge has the AR's own user challenge a review.
func (f firm) challenge(r record.Record) record.Record {
	f.t.Helper()
	user := f.AddUser(record.ARUser, r.Base().ARID)
	c, err := client.New(client.Server{URL: f.server.URL})
	must(f.t, err)
	_, err = c.SignIn(f.t.Context(), api.SignIn{Firm: f.Slug, Email: user.Email, Password: user.Password})
	must(f.t, err)
	token, err := c.StepUp(f.t.Context(), api.StepUp{Password: user.Password})
	must(f.t, err)
	receipt, err := c.Write(f.t.Context(), client.Authority{StepUp: token.Token}, record.Reviews.Action("challenge"), r,
		[]byte(`{"challengeNote":"We disagree."}`))
	must(f.t, err)
	return receipt.Record
}

// bypassesNothing has this release, and then the real program of the first, replay the log.
func (l laptop) bypassesNothing() {
	l.t.Helper()
	results, err := checks.Run(l.t.Context(), l.latest(), checks.Options{}, nil)
	must(l.t, err)
	for r := range results.All() {
		if (r.Check == "control-bypassed" || r.Check == "score-mismatch") && r.Outcome != checks.Pass {
			l.t.Error(r.Message)
		}
	}
	var zip bytes.Buffer
	var printed []byte
	program, dir := demotest.Released(l.t, "0.1.0", "counterfoil"), l.t.TempDir()
	must(l.t, l.Replica.WritePack(l.t.Context(), &zip))
	must(l.t, os.WriteFile(filepath.Join(dir, "pack.zip"), zip.Bytes(), 0o600))
	for _, args := range [][]string{{"open", "pack.zip", "--key", l.Replica.State().Key.String()},
		{"checks", "--json", "--check", "control-bypassed", "--check", "score-mismatch"}} {
		command := exec.CommandContext(l.t.Context(), program, append(args, "--replica", "review")...)
		command.Dir, command.Env = dir, []string{"COUNTERFOIL_PASSPHRASE=" + passphrase}
		printed, err = command.Output()
		must(l.t, err)
	}
	equal(l.t, "release 0.1 gave results", len(printed) > 0, true)
	for line := range bytes.Lines(printed) {
		var r checks.Result
		must(l.t, json.Unmarshal(line, &r))
		if r.Outcome == checks.Exception {
			l.t.Errorf("release 0.1: %s", r.Message)
		}
	}
}

func TestALongReviewCanBeChallengedAgainAndAgain(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	ar := admin.do(act(admin.do(newAR("Example Mortgages Ltd")), "activate", ""))
	rubric := admin.do(create(record.Rubrics, `{"name":"Long","items":%s}`,
		rows(0, 100, fmt.Sprintf(`"question":%q`, strings.Repeat("q", 500)))))
	r := officer.do(create(record.Reviews, `{"arId":%q,"caseRef":"C-1","rubricId":%q}`, ar.Base().ID, rubric.Base().ID))
	r = officer.do(score(officer.do(act(r, "start", "")), 0, 100, "e"))
	r = officer.do(act(r, "complete", ""))
	for range 4 {
		f.server.Advance(time.Minute)
		r = officer.do(act(f.challenge(r), "reopen", ""))
		r = officer.do(act(r, "complete", `{"challengeOutcome":"upheld"}`))
	}
	earlier := r.(*record.Review).Earlier
	equal(t, "completions listed", len(earlier), 4)
	equal(t, "the first is abridged", earlier[0].IsAbridged(), true)
	whole, err := officer.latest().Unabridged(r.(*record.Review))
	must(t, err)
	equal(t, "the history has its findings", slices.Equal(whole.Earlier[0].Findings, whole.Findings), true)

	// Text of four bytes to a letter is the only way past the limit. It is refused while it can still be shortened.
	r = officer.do(score(officer.do(act(f.challenge(r), "reopen", "")), 0, 50, "𝔢"))
	_, err = officer.try(score(r, 50, 100, "𝔢"))
	equal(t, "the refusal", refusal.Of(err).Code, refusal.TooLarge)
	officer.do(act(r, "complete", `{"challengeOutcome":"amended"}`))
	officer.bypassesNothing()
}

func TestAnAnnualReviewOfThousandsOfBreachesIsSignedOff(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	ar, aware := admin.do(act(admin.do(newAR("Example Mortgages Ltd")), "activate", "")), f.server.Now()
	r := officer.do(create(record.AnnualReviews, `{"arId":%q,"cycleYear":%d}`, ar.Base().ID, record.At(aware).Date().Year()))
	file := api.Import{Source: "breaches.csv"}
	for i := range 4000 {
		severity := map[bool]string{false: "minor", true: "significant"}[i == 3999]
		file.Records = append(file.Records, jsontext.Value(fmt.Sprintf(
			`{"arId":%q,"title":"%0190d","category":"conduct","severity":%q,"customerImpact":"none","awareAt":%q}`,
			ar.Base().ID, i, severity, aware.Format(time.RFC3339))))
	}
	admin.do(review.Import(record.Breaches, file))

	signed := admin.do(act(officer.do(act(r, "submit", "")), "sign-off", "")).(*record.AnnualReview)
	equal(t, "lines", len(signed.Breaches), 301)
	equal(t, "the most severe is first", strings.Contains(signed.Breaches[0].Summary, "significant"), true)
	equal(t, "the rest are counted", strings.HasPrefix(signed.Breaches[300].Summary, "And 3,700 more"), true)
	admin.bypassesNothing()
}
