package frozen

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
)

const firstRelease = "0.1.0"

// bothReleasesCheck runs this release's checks and the first's real program on one demo's log.
func bothReleasesCheck(t *testing.T, demo *demotest.Demo) (now, first []checks.Result) {
	w := demo.Replica(t, demo.Firms[0], record.Auditor)
	v, err := w.View("")
	check(t, err)
	results, err := checks.Run(t.Context(), v, checks.Options{}, nil)
	check(t, err)
	for line := range bytes.Lines(firstReleaseChecks(t, w)) {
		var result checks.Result
		check(t, json.Unmarshal(line, &result))
		first = append(first, result)
	}
	if len(first) < 1000 {
		t.Fatalf("release %s gave only %d results", firstRelease, len(first))
	}
	return slices.Collect(results.All()), first
}

func firstReleaseChecks(t *testing.T, w *review.Review) (stdout []byte) {
	dir := t.TempDir()
	var zip bytes.Buffer
	check(t, w.Replica.WritePack(t.Context(), &zip))
	check(t, os.WriteFile(filepath.Join(dir, "pack.zip"), zip.Bytes(), 0o600))
	for _, args := range [][]string{{"open", "pack.zip", "--key", w.Replica.State().Key.String()}, {"checks", "--json"}} {
		var stderr bytes.Buffer
		command := exec.CommandContext(t.Context(), demotest.Released(t, firstRelease, "counterfoil"), append(args, "--replica", "review")...)
		command.Dir, command.Env, command.Stderr = dir, []string{"COUNTERFOIL_PASSPHRASE=" + passphrase}, &stderr
		var err error
		if stdout, err = command.Output(); err != nil {
			t.Fatalf("%s: %v\n%s", args[0], err, &stderr)
		}
	}
	return stdout
}

// onlyIn returns the exceptions about a subject for which the other results have none from the same check.
func onlyIn(results, other []checks.Result) []checks.Result {
	return slices.DeleteFunc(slices.Clone(results), func(r checks.Result) bool {
		return r.Outcome != checks.Exception || slices.ContainsFunc(other, func(o checks.Result) bool {
			return o.Outcome == checks.Exception && o.Check == r.Check && o.SubjectID == r.SubjectID
		})
	})
}

func TestTheFirstReleaseRaisesNoFalseExceptionOnThisOnesLog(t *testing.T) {
	t.Parallel()
	demotest.Released(t, firstRelease, "counterfoil")
	now, first := bothReleasesCheck(t, demotest.Start(t))
	for _, r := range onlyIn(first, now) {
		t.Errorf("%s: %s", r.Check, r.Message)
	}
}

func TestThisReleaseRaisesNoFalseAlarmOnTheFirstsLogAndCarriesOnFromIt(t *testing.T) {
	t.Parallel()
	demo := demotest.StartWith(t, demotest.Released(t, firstRelease, "counterfoil-server"))
	now, first := bothReleasesCheck(t, demo)
	for _, r := range now {
		if check, _ := checks.Named(r.Check); check.Basis == "Control" && r.Outcome != checks.Pass {
			t.Errorf("%s: %s", r.Check, r.Message)
		}
	}
	for _, r := range onlyIn(now, first) {
		if !r.Lead {
			t.Errorf("%s: %s", r.Check, r.Message)
		}
	}
	upgradeFromTheFirst(t, demo)
}
