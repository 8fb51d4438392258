package cli

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/google/uuid"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type proveCommand struct {
	Entry string `arg:"" help:"An entry's number; or a record, for the entry that holds its version in view."`
	File  string `arg:"" optional:"" help:"The same as --out."`
	viewFlags
	outFlags
}

func (proveCommand) Help() string {
	return "The file is a C2SP tlog-proof. It holds the entry's whole record, and is checked with verify and the " +
		"firm's key alone. It carries the cosignatures and timestamps that cover the entry.\n\n" +
		example("prove 4812 --replica review --out entry-4812.tlog-proof")
}

func (p *proveCommand) Run(c *console) error {
	if err := p.settle(p.File); err != nil {
		return err
	}
	return c.rely(p.viewFlags, func(v *review.Verified) error {
		found, err := locate(v.View(), "", p.Entry)
		if err != nil {
			return err
		}
		return c.wrote(v.SaveProof(c.ctx, p.Out, found.seq))
	})
}

// asSent undoes an editor's encoding and line ends. That is safe, since the signature is checked on what comes out.
func asSent(saved []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), saved)
	return append(bytes.TrimSpace(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))), '\n')
}

func isProof(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 128))
	return bytes.HasPrefix(asSent(start), []byte(evidence.ProofHeader))
}

func (v *verifyCommand) proof(c *console) error {
	key, err := readKey(v.Key)
	if err != nil {
		return err
	} else if key.IsZero() {
		return advise(misuse(errors.New("a proof carries no key")), "Give the firm's key with --key.")
	}
	saved, err := readUpTo(v.Pack, evidence.MaxProof)
	if err != nil {
		return err
	}
	proof, err := evidence.ParseProof(asSent(saved))
	if err != nil {
		return err
	}
	entry, err := proof.Verify(key)
	if err != nil {
		return err
	}
	a := assurance.OfProof(key, proof.Checkpoint, entry.Parsed.At)
	if err := v.vouchFor(proof, &a); err != nil {
		return err
	}
	c.emit(struct {
		assurance.Assurance
		Seq int64 `json:"seq"`
		parts
	}{a, entry.Parsed.Seq, partsOf(entry.Entry)})
	c.say("%s: %s is in a log of %s, signed under the key %s.", either(key.IsIntake(), "Sealed in an intake", "Verified"),
		entry.Parsed.Cite(), evidence.Count(proof.Checkpoint.Size, "entry", "entries"), key.Fingerprint())
	c.say("It was recorded at %s. The proof does not show whether a later entry changed the record.",
		day.Clock(entry.Parsed.At))
	for _, anchor := range a.Anchors {
		c.say("%s", anchor)
	}
	c.sayProved(entry)
	c.warn(a.Warnings)
	return nil
}

// vouchFor holds a proof to the revocations, witnesses and roots that were given, and adds what they show.
func (v *verifyCommand) vouchFor(proof evidence.Proof, a *assurance.Assurance) (err error) {
	if a.Warnings, err = v.honoured(a.Key, proof.Checkpoint.Size); err != nil {
		return err
	}
	roots := v.TSARoots.roots
	vouched, err := proof.Vouched(v.keys(), roots)
	if err != nil {
		return err
	}
	a.VouchedFor(vouched)
	for _, key := range v.keys() {
		if !slices.ContainsFunc(vouched.Witnessed, func(w evidence.Witnessed) bool { return w.Name == key.Name() }) {
			a.Warnings = append(a.Warnings, "No cosignature by the witness "+key.Name()+" came with this proof.")
		}
	}
	if vouched.Untrusted > 0 {
		a.Warnings = append(a.Warnings, assurance.Untrusted(int64(vouched.Untrusted), roots != nil))
	} else if roots != nil && vouched.Stamped == nil {
		a.Warnings = append(a.Warnings, "No timestamp came with this proof.")
	}
	return nil
}

// sayProved shows what an entry says. With no replica to give names, it shows ids.
func (c *console) sayProved(entry evidence.Checked) {
	byID := func(_ string, id uuid.UUID) string { return id.String() }
	r, facts := view.Decode(entry)
	values := facts.Values()
	if r != nil {
		values = append(record.Values(r), values...)
	}
	c.sayValues(values, byID)
}
