package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func packWith(t *testing.T, l *logtest.Log, cosigned ...evidence.Checkpoint) string {
	dir := l.Pack()
	must(t, os.WriteFile(filepath.Join(dir, "cosigned"), []byte(evidence.EncodeCosigned(cosigned, "\n")), 0o600))
	return dir
}

func TestAReplicaRemembersAWitnessAndKeepsItsCosignature(t *testing.T) {
	s, l := newShell(t), newLog(t)
	witness, later := l.NewWitness("witness.example.com"), l.NewWitness("later.example.com")
	s.write("firm.key", l.Key.String())
	s.write("witness.key", witness.Key.String()+"\r\n")
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	first := witness.Cosign(l.Checkpoint())
	putAR(l, uuid.New(), "Example Cover Ltd")

	const throughOne = "Witnessed by witness.example.com through entry 1,"
	s.run(0, "verify --key firm.key --witness witness.key", packWith(t, l, first)).says(throughOne)
	s.run(0, "verify --key firm.key --witness witness.key", l.Pack()).warns("No cosignature by the witness witness.example.com")
	s.run(2, "verify --key firm.key --witness firm.key", l.Pack()).warns("not a witness's key")
	s.run(0, "open --replica review --key firm.key --witness witness.key", packWith(t, l, first)).says(throughOne)

	putAR(l, uuid.New(), "Example Loans Ltd")
	s.run(0, "open --replica review", packWith(t, l, later.Cosign(l.Checkpoint()))).says(throughOne)
	s.run(0, "verify --replica review --witness", later.Key.String()).says(throughOne, "later.example.com through entry 3,")
	s.run(0, "open --replica review", packWith(t, l, witness.Cosign(l.Checkpoint())))
	s.run(0, "status --replica review").says("witness.example.com through entry 3,", "later.example.com through entry 3,")
	s.run(0, "verify --replica review")
}

func TestALogThatDoesNotExtendACosignedCheckpointFails(t *testing.T) {
	s, l := newShell(t), newLog(t)
	witness, seen := l.NewWitness("witness.example.com"), l.Fork()
	s.write("firm.key", l.Key.String())
	s.write("witness.key", witness.Key.String())
	s.run(0, "open --replica named --key firm.key --witness witness.key", l.Pack())
	putAR(seen, uuid.New(), "Example Mortgages Ltd")
	putAR(l, uuid.New(), "Example Rewritten Ltd")
	cosigned := witness.Cosign(seen.Checkpoint())
	rewritten := packWith(t, l, cosigned)

	s.run(1, "verify --json --key firm.key --witness witness.key", rewritten).fails("forked")
	s.run(1, "open --replica fresh --key firm.key --witness witness.key", rewritten).warns("witness.example.com")
	s.lacks("fresh")
	s.run(1, "open --replica named", rewritten).warns("Diverged")
	equal(t, "the checkpoint kept", s.read("named/diverged-theirs.checkpoint"), string(cosigned.Note))
	s.run(0, "open --replica unnamed --key firm.key", rewritten)
	s.run(1, "verify --replica unnamed --witness witness.key").warns("Diverged")
}
