package cli_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

func TestAnyTamperingWithOurOwnPackNamesTheEntry(t *testing.T) {
	s, l := newShell(t), newLog(t)
	for range 9 {
		putAR(l, uuid.New(), "Example Mortgages Ltd")
	}
	refusesTampering(s, l.Pack())
}

func TestAnotherImplementationsPackVerifiesUntilItIsTamperedWith(t *testing.T) {
	refusesTampering(newShell(t), logtest.Outside(t, "pack"))
}

// refusesTampering takes a pack of ten entries, whose fourth is about Example Mortgages.
func refusesTampering(s shell, original string) {
	must(s.t, os.CopyFS(s.path("pack"), os.DirFS(original)))
	s.run(0, "verify pack --key pack/key").says("Verified: 10 entries")
	s.run(0, "verify pack --trust-pack-key").warns("not who made it")
	s.run(2, "verify pack").warns("--key")
	s.run(1, "verify pack --json --key", newLog(s.t).Key.String()).fails("wrong-key")

	lines := slices.Collect(strings.Lines(s.read("pack/entries.jsonl")))
	before, fourth, fifth, after := lines[:9], lines[9:12], lines[12:15], lines[15:]
	for _, tampered := range []struct {
		kind  string
		seq   int64
		lines []string
	}{
		{"changed", 3, slices.Concat(before, []string{fourth[0], strings.Replace(fourth[1], "Example", "Exemple", 1), fourth[2]}, fifth, after)},
		{"withheld", 3, slices.Concat(before, []string{fourth[0], "null\n", fourth[2]}, fifth, after)},
		{"out-of-order", 3, slices.Concat(before, fifth, after)},
		{"out-of-order", 3, slices.Concat(before, fifth, fourth, after)},
		{"truncated", 9, lines[:27]},
	} {
		s.write("pack/entries.jsonl", strings.Join(tampered.lines, ""))
		equal(s.t, "the entry "+tampered.kind, *s.run(1, "verify pack --key pack/key --json").fails(tampered.kind).Seq, tampered.seq)
	}
	s.run(1, "open pack --key pack/key --replica review")
	s.lacks("review")
}

func TestALaterPackExtendsAReplicaAndAForkedOneDoesNot(t *testing.T) {
	s, l, id := newShell(t), newLog(t), uuid.New()
	s.write("firm.key", l.Key.String())
	putAR(l, id, "Example One Ltd")
	first, fork := l.Pack(), l.Fork()
	putAR(l, id, "Example Two Ltd")
	putAR(fork, id, "Example Other Ltd")

	s.run(0, "open --replica review --key firm.key", first)
	s.run(0, "compare review", l.Pack()).says("Theirs holds all of ours")
	s.run(0, "open --replica review", l.Pack()).says("1 is new")
	s.run(2, "open --replica review", newLog(t).Pack()).warns("another folder")
	s.run(0, "verify --key firm.key --checkpoint", first, l.Pack()).says("extends the earlier checkpoint of 2 entries")
	s.run(1, "verify --json --key firm.key --checkpoint", l.Pack(), fork.Pack()).fails("forked")
	s.run(1, "compare --key firm.key", l.Pack(), fork.Pack()).says("Example Two Ltd → Example Other Ltd")
	s.run(1, "open --json --replica review", fork.Pack()).fails("diverged")
}

func TestAnAdmittedLossFailsUntilItIsAccepted(t *testing.T) {
	s, l := newShell(t), newLog(t)
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	l.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()},
		`{"ranges":[{"from":1,"to":1}],"reason":"A disk failed."}`, "")
	l.Entries[1].Body = nil
	s.run(1, "verify --trust-pack-key", l.Pack()).warns("--accept-loss 2")
	s.run(0, "verify --trust-pack-key --accept-loss 2", l.Pack()).warns("A disk failed.")
	s.run(0, "open --trust-pack-key --accept-loss 2 --replica review", l.Pack())
	s.run(0, "list ars --replica review").warns("A disk failed.")
}

func TestAProofStandsOnTheKeyAlone(t *testing.T) {
	s, l := newShell(t), newLog(t)
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	putAR(l, uuid.New(), "Example Other Ltd")
	s.write("firm.key", l.Key.String())
	s.run(0, "open --replica review --key firm.key", l.Pack())
	s.run(0, "prove 1 proof --replica review")
	s.run(0, "verify proof --key firm.key").says("Entry 1 (ar.update", "Example Mortgages Ltd")
	s.run(2, "verify proof --trust-pack-key")
	s.run(1, "verify proof --key", newLog(t).Key.String())

	proof := s.read("proof")
	s.write("proof", "\ufeff"+strings.ReplaceAll(proof, "\n", "\r\n"))
	s.run(0, "verify proof --key firm.key")
	s.write("proof", strings.Replace(proof, "index 1", "index 2", 1))
	s.run(1, "verify proof --key firm.key")
}

func TestAnEncryptedPackOpensOnlyWithItsSecret(t *testing.T) {
	s, l := newShell(t), newLog(t)
	identity, err := age.GenerateX25519Identity()
	must(t, err)
	s.write("identity", identity.String())
	s.write("firm.key", l.Key.String())
	s.run(0, "open --replica review --key firm.key", l.Pack())

	s.run(2, "export --replica review -o sealed.age").warns("would not be encrypted")
	s.run(2, "export --replica review -o sealed.age --recipient nobody")
	s.lacks("sealed.age")
	s.run(0, "export --replica review -o sealed.age --recipient", identity.Recipient().String())
	s.run(2, "verify sealed.age --key firm.key --json").fails("encrypted")
	s.run(0, "verify sealed.age --key firm.key --identity identity")

	shared := s.with("COUNTERFOIL_FILE_PASSPHRASE=one to share")
	shared.run(0, "export --replica review --encrypt sealed.age")
	s.run(2, "verify sealed.age --key firm.key --json").fails("encrypted")
	shared.run(0, "verify sealed.age --key firm.key")
}

func TestASliceVerifiesOnlyAsOne(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	ar := f.writer(f.Admin).addAR("Example Mortgages Ltd").Base().ID
	user := f.writer(f.AddUser(record.ARUser, ar))
	s.write("slice.zip", user.export())
	s.run(0, "verify slice.zip --slice --key", f.Key.String()).says(ar.String())
	s.run(1, "verify slice.zip --key", f.Key.String()).warns("--slice")
}
