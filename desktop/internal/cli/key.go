package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// maxSmallFile bounds a file that holds a key or a certificate authority, in bytes.
const maxSmallFile = 1 << 20

func readUpTo(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(content)) > limit {
		return nil, fmt.Errorf("%s is too large: the limit is %d MiB", path, limit>>20)
	}
	return content, err
}

// readKey reads what --key was given, and returns the zero key if that is nothing.
func readKey(given string) (key evidence.Key, err error) {
	if given == "" {
		return key, nil
	}
	// A key comes before a file of that name, which the party under review might have supplied.
	if key, err = evidence.FindKey([]byte(given)); err != nil {
		text, unread := readUpTo(given, maxSmallFile)
		if unread == nil {
			key, err = evidence.FindKey(text)
		} else if !strings.Contains(given, "+") {
			err = unread
		}
	}
	if err != nil {
		return key, advise(fmt.Errorf("--key: %w", err), "Give the firm's verifier key, or a file that holds it.")
	}
	return key, nil
}

// agreesWith fails if a key is given, and is not one of the replica's.
func agreesWith(state replica.State, key evidence.Key) error {
	if key.IsZero() || state.Status == replica.Damaged ||
		slices.ContainsFunc(state.Log.Keys, func(era evidence.Era) bool { return era.Key == key }) {
		return nil
	}
	return &evidence.Failure{Fault: evidence.WrongKey, Seq: evidence.NoSeq,
		Message: fmt.Sprintf("This replica is pinned to the key %s, not to the %s that you gave.",
			state.Key.Fingerprint(), key.Fingerprint())}
}

// trustFlags say which key to hold a pack to.
type trustFlags struct {
	Key          string `xor:"key" placeholder:"KEY" help:"The firm's verifier key, or a file that holds it. Get it by another channel than the pack."`
	TrustPackKey bool   `xor:"key" help:"Use the key inside the pack. That shows only that the pack agrees with itself."`
}

var errNoKey = advise(misusef("there is no key to verify against"),
	"Give the firm's key with --key. To check only that a pack agrees with itself, use --trust-pack-key.")

const packKeyWarning = "The key came from the pack itself. That shows that the pack agrees with itself, not who made it: " +
	"anyone can sign an invented log with a key of their own. Compare the fingerprint with one that the firm gave you " +
	"by another channel."

// trusted returns the key to hold p to, and what that is worth.
func (f trustFlags) trusted(p *pack.Pack) (key evidence.Key, warnings []string, err error) {
	if f.TrustPackKey {
		key, err = p.Key()
		return key, []string{packKeyWarning}, err
	}
	if key, err = readKey(f.Key); err == nil && key.IsZero() {
		err = errNoKey
	}
	return key, nil, err
}

type identityFlag struct {
	Identity string `placeholder:"FILE" help:"The age identity file that opens an encrypted pack."`
}

type lossFlag struct {
	AcceptLoss []int64 `placeholder:"SEQ" help:"Accept the loss of evidence that the operator admitted in this entry."`
}

func (c *console) openPack(path string, f identityFlag) (*pack.Pack, error) {
	return pack.Open(path, pack.Unlock{
		IdentityFile: f.Identity,
		Passphrase:   func() (string, error) { return c.secret("the passphrase of "+path, fileVariable()) },
	})
}
