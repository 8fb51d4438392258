package frozen

import (
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/review"
)

func TestTheFirstReleaseVerifiesThePackOfAnIntake(t *testing.T) {
	t.Parallel()
	verifier, pack := demotest.Released(t, firstRelease, "counterfoil"), filepath.Join(t.TempDir(), "intake.zip")
	draft, err := review.ReadFirstDelivery(t.Context(), intake.Handover{Paths: []string{"../../../examples/delivery"}}, nil)
	check(t, err)
	r, err := review.StartIntake(t.Context(), t.TempDir(), passphrase, draft, nil)
	check(t, err)
	defer r.Close()
	v, err := r.View("")
	check(t, err)
	verified, err := r.Verified(t.Context(), v, nil)
	check(t, err)
	_, err = verified.SavePack(t.Context(), pack, review.Encryption{})
	check(t, err)
	if output, err := exec.CommandContext(t.Context(), verifier, "verify", pack, "--key", v.State.Key.String()).CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, output)
	}
}
