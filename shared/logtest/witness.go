package logtest

import (
	"crypto/ed25519"

	"filippo.io/torchwood"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// A Witness cosigns whatever it is shown.
type Witness struct {
	Key    evidence.WitnessKey
	signer note.Signer
	log    *Log
}

// NewWitness returns a witness with a new key.
func (l *Log) NewWitness(name string) Witness {
	_, private, err := ed25519.GenerateKey(nil)
	signer, err := torchwood.NewCosignatureSigner(name, must(l, private, err))
	key, err := evidence.ParseWitnessKey(must(l, signer, err).Verifier().String())
	return Witness{must(l, key, err), signer, l}
}

// Cosign returns the checkpoint with the witness's signature added.
func (w Witness) Cosign(c evidence.Checkpoint) evidence.Checkpoint {
	firm, err := note.NewVerifier(w.log.Key.String())
	opened, err := note.Open(c.Note, note.VerifierList(must(w.log, firm, err)))
	signed, err := note.Sign(must(w.log, opened, err), w.signer)
	c, err = evidence.ParseCheckpoint(must(w.log, signed, err))
	return must(w.log, c, err)
}
