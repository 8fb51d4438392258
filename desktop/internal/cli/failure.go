package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/kong"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/readonly"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

const (
	exitGood    = 0
	exitFailed  = 1 // the evidence or the data failed a check
	exitTrouble = 2
)

// A failure is an error as the user is told it.
type failure struct {
	Kind     string    `json:"kind"`
	Seq      *int64    `json:"seq"`
	Message  string    `json:"message"`
	Advice   string    `json:"advice"`
	Problems []problem `json:"problems,omitzero"`
	exit     int
}

func (f *failure) Error() string { return f.Message }

// advise gives err its next step.
func advise(err error, format string, args ...any) error {
	f := explain(err)
	f.Advice = fmt.Sprintf(format, args...)
	return f
}

// misuse is an error in how a command was called. Its next step is the command's help.
func misuse(err error) error { return &failure{Kind: "usage", Message: err.Error(), exit: exitTrouble} }

func misusef(format string, args ...any) error { return misuse(fmt.Errorf(format, args...)) }

func helpFor(err error) string {
	if parse, ok := errors.AsType[*kong.ParseError](err); ok && parse.Context != nil && parse.Context.Selected() != nil {
		return helpCommand(parse.Context.Selected())
	}
	return "counterfoil --help"
}

func helpCommand(node *kong.Node) string {
	words := "--help"
	for ; node != nil; node = node.Parent {
		words = node.Name + " " + words
	}
	return words
}

var troubles = []struct {
	err          error
	kind, advice string
}{
	{client.ErrOffline, "offline", "Check the address, your network and any proxy, and try again. A replica can be " +
		"read without its server."},
	{vault.ErrPassphrase, "passphrase", "Try again, or check " + passphraseVariable +
		". A lost passphrase cannot be recovered."},
	{pack.ErrEncrypted, "encrypted", "Give its passphrase when asked or in " + filePassphraseVariable +
		", or its age key with --identity."},
	{review.ErrNoServer, "no-server", "Extend it with a later pack (counterfoil open), or sync into another folder."},
	{document.ErrTooLarge, "too-large", "Narrow it with a filter, or write it as XLSX."},
	{fs.ErrNotExist, "not-found", "Check the path."},
	{fs.ErrPermission, "permission", "Check the permissions, or choose another place."},
}

var refusalAdvice = map[refusal.Code]string{
	refusal.LogIntegrity:   "Keep your replica as it is, and ask the firm why its server will not sign its own log.",
	refusal.BadCredentials: "Check the firm, the email and the password, and try again with a fresh code.",
	refusal.CodeUsed:       "Wait for your authenticator's next code, and try again.",
	refusal.FactorRequired: "Run this again with --browser.",
	refusal.Forbidden:      "Ask one of the firm's admins.",
	refusal.AccessEnded:    "Ask one of the firm's admins.",
	refusal.ReplicaRevoked: "Ask one of the firm's admins, or sync into another folder.",
	refusal.Stale:          "Sync, and look at it as it is now before you try again.",
	refusal.RateLimited:    "Wait, and try again.",
	refusal.LockedOut:      "Wait, and try again.",
}

// explain decides what an error is called, what it exits with, and what to do next.
func explain(err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	f := &failure{Kind: "error", Message: err.Error(), exit: exitFailed}
	if verdict, ok := errors.AsType[*evidence.Failure](err); ok {
		f.Kind, f.Seq, f.Advice = string(verdict.Fault), optionalSeq(verdict.Seq), verdict.Advice()
		return f
	}
	if errors.Is(err, review.ErrDiffers) {
		f.Kind, f.Advice = "differs", review.AfterDiffering
		return f
	}
	if status, ok := errors.AsType[*replica.StatusError](err); ok {
		f.Kind, f.Advice = string(status.Status), status.Status.Advice()
		return f
	}
	if errors.Is(err, replica.ErrDamaged) {
		f.Kind, f.Advice = string(replica.Damaged), replica.Damaged.Advice()
		return f
	}
	if errors.Is(err, papers.ErrDamaged) {
		f.Kind, f.Advice = "papers-damaged", "Make a fresh replica in another folder, and restore a backup of the "+
			"papers into it."
		return f
	}
	code := refusal.Of(err).Code
	if code != refusal.LogIntegrity {
		f.exit = exitTrouble
	}
	if code != "" {
		f.Kind, f.Advice = string(code), cmp.Or(refusalAdvice[code], "Try again, and if it persists, tell the firm.")
	} else if _, locked := errors.AsType[*review.LockedError](err); locked {
		f.Kind, f.Advice = "locked", "Run counterfoil sync on it. Your working papers can still be read."
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		f.Kind, f.Advice = "certificate", "Check the address, or give the firm's certificate authority with --ca."
	}
	for _, trouble := range troubles {
		if errors.Is(err, trouble.err) {
			f.Kind, f.Advice = trouble.kind, trouble.advice
			break
		}
	}
	if message, advice, ok := readonly.Explain(err); ok {
		f.Kind, f.Message, f.Advice = either(readonly.IsFull(err), "disk-full", "permission"), message, advice
	}
	return f
}

func optionalSeq(seq int64) *int64 {
	if seq == evidence.NoSeq {
		return nil
	}
	return &seq
}

// finish tells the user of any error, and returns the exit code.
func (c *console) finish(err error, help string) int {
	c.endProgress()
	if err = cmp.Or(err, c.err, c.out.Flush()); err == nil {
		return exitGood
	}
	f := explain(err)
	if f.exit == exitTrouble && c.ctx.Err() != nil {
		f = &failure{Kind: "interrupted", Message: "This was interrupted.",
			Advice: "Run it again: a sync goes on from where it stopped.", exit: exitTrouble}
	}
	f.Message, f.Advice = sentence(f.Message), cmp.Or(f.Advice, "See "+help+".")
	c.emit(f)
	if len(f.Problems) > 1 {
		for _, p := range f.Problems {
			c.note("%s", p.Message)
		}
	}
	c.note("%s %s", f.Message, f.Advice)
	return f.exit
}

// sentence turns a Go error into a sentence, leaving a path at its start as it is.
func sentence(text string) string {
	if word, _, _ := strings.Cut(text, " "); !strings.ContainsAny(word, `/\.-_`) && text != "" {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}
