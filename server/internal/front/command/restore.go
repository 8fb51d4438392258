package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/pack"
)

type restore struct {
	app.Config  `embed:""`
	Slug        string  `arg:"" help:"The short name that the firm's users sign in with."`
	Key         string  `required:"" placeholder:"KEY" help:"The firm's verifier key, or a file that holds it, from your own records."`
	Owner       owner   `embed:""`
	Pack        string  `placeholder:"FILE" help:"Restore from this pack, and not from the durable copy. Its passphrase, if any, is read from COUNTERFOIL_PASSPHRASE."`
	Identity    string  `placeholder:"FILE" help:"The age identity that the pack is encrypted to."`
	AcceptLoss  []int64 `placeholder:"SEQ" help:"Accept the losses that the source admits in these entries."`
	Incomplete  bool    `env:"-" help:"Go on although parts or attachments are missing from both the source and the database."`
	DiscardRest bool    `env:"-" help:"Delete the database's entries beyond the source's."`
	DiscardFork bool    `env:"-" help:"If the server wrote another history than the source's, delete that. Its loss must then be admitted."`
}

func (r *restore) Run(ctx context.Context) error {
	key, err := readKey(r.Key)
	if err != nil {
		return err
	}
	ownerURL, err := r.Owner.urlBeside(ctx, r.DatabaseURL)
	if err != nil {
		return err
	}
	server, err := app.Open(ctx, r.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	req := recovery.Request{
		Key: key, Slug: r.Slug, OwnerURL: ownerURL, AcceptLoss: r.AcceptLoss,
		Incomplete: r.Incomplete, DiscardRest: r.DiscardRest, DiscardFork: r.DiscardFork,
	}
	if r.Pack == "" {
		if req.Source, err = server.Copy.Read(ctx, key.Tenant()); err != nil {
			return err
		}
	} else {
		opened, err := pack.Open(r.Pack, pack.Unlock{IdentityFile: r.Identity, Passphrase: packPassphrase})
		if err != nil {
			return err
		}
		defer opened.Close()
		req.Source = opened
		if opened.IsSlice() {
			return errors.New("this pack is one AR's slice: a restore needs the firm's whole log")
		}
	}
	done, err := recovery.Restore(ctx, server.Writer, req)
	if err != nil {
		return explainFailure(err)
	}
	printRestored(r.Slug, done)
	if done.Forked {
		fmt.Printf("The server's other history is discarded. Writes stay stopped until you admit that: "+
			"counterfoil-server admit-loss %s --reason REASON\n", r.Slug)
		return nil
	}
	return checkFirms(ctx, server, false, key.Tenant())
}

func packPassphrase() (string, error) {
	if passphrase := os.Getenv("COUNTERFOIL_PASSPHRASE"); passphrase != "" {
		return passphrase, nil
	}
	return "", errors.New("the pack is encrypted: set COUNTERFOIL_PASSPHRASE")
}

func readKey(keyOrFile string) (evidence.Key, error) {
	if key, err := evidence.FindKey([]byte(keyOrFile)); err == nil {
		return key, nil
	}
	text, err := readSmall(keyOrFile)
	if err != nil {
		return evidence.Key{}, fmt.Errorf("--key is neither a verifier key nor a file that can be read: %w", err)
	}
	return evidence.FindKey(text)
}

func readSmall(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, evidence.MaxCheckpoint+1))
}

// explainFailure turns a verifier's failure into the refusal that makes the command exit with 1.
func explainFailure(err error) error {
	failure, failed := errors.AsType[*evidence.Failure](err)
	switch {
	case !failed:
		return err
	case failure.Fault == evidence.LossNotAccepted:
		err = fmt.Errorf("%w To go on, give --accept-loss %d.", err, failure.Seq)
	}
	return refusal.New(refusal.LogIntegrity, "the database is unchanged: %v", err)
}

func printRestored(slug string, done recovery.Restored) {
	fmt.Printf("Restored %s to %s entries: %d added, %d replaced, %d discarded.\n",
		slug, evidence.Number(done.Entries), done.Added, done.Replaced, done.Discarded)
	fmt.Printf("Rows put right: %d. Parts erased again: %d. Attachments put back: %d.\n", done.Rows, done.Erased, done.Files)
	if len(done.Gaps) > 0 {
		fmt.Printf("Gaps left: %d. Restore from another source, or run: counterfoil-server admit-loss %s\n",
			len(done.Gaps), slug)
	}
	if done.Added == 0 {
		return
	}
	fmt.Printf(`The log holds no secrets, so these must be set up again:
  Passwords and authenticators  Users with none: %d. Run: counterfoil-server readmit %s
  Sessions and links            Everyone signs in again. An admin sends any reset link again.
  Replicas                      Each enrols again as its owner signs in, and keeps its pinned key.
  Operators, API credentials    Issue again any that are newer than the database, and revoke again any revoked since.
`, done.Stranded, slug)
}
