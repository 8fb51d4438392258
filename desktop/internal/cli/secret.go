package cli

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"golang.org/x/term"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/vault"
)

// Secrets never come from flags, which other users of the computer can see.
const (
	passphraseVariable = "COUNTERFOIL_PASSPHRASE"
	passwordVariable   = "COUNTERFOIL_PASSWORD"
	codeVariable       = "COUNTERFOIL_CODE"
	// filePassphraseVariable is for a pack or a backup, which goes to people who should not learn the replica's.
	filePassphraseVariable = "COUNTERFOIL_FILE_PASSPHRASE"
)

func canAsk() bool { return term.IsTerminal(int(os.Stdin.Fd())) }

// ask reads an answer from the terminal, and leaves the terminal as it was if interrupted.
func (c *console) ask(question string, read func() ([]byte, error)) (string, error) {
	c.endProgress()
	stdin := int(os.Stdin.Fd())
	before, err := term.GetState(stdin)
	if err != nil {
		return "", err
	}
	fmt.Fprint(os.Stderr, safe(question)+" ")
	var answer []byte
	done := make(chan error, 1)
	go func() {
		var err error
		answer, err = read()
		done <- err
	}()
	select {
	case <-c.ctx.Done():
		fmt.Fprintln(os.Stderr)
		return "", errors.Join(c.ctx.Err(), term.Restore(stdin, before))
	case err := <-done:
		if err != nil {
			return "", fmt.Errorf("read your answer: %w", err)
		}
		return string(answer), nil
	}
}

// confirm reports whether the user answers yes.
func (c *console) confirm(question string) (bool, error) {
	answer, err := c.ask(question+" (yes/no)", func() ([]byte, error) { return bufio.NewReader(os.Stdin).ReadBytes('\n') })
	answer = strings.ToLower(strings.TrimSpace(answer))
	return answer == "yes" || answer == "y", err
}

// askSecret asks with no echo. With no terminal, its error names the variable to set.
func (c *console) askSecret(what, variable string) (string, error) {
	if !canAsk() {
		return "", advise(fmt.Errorf("there is no terminal on which to ask for %s", what),
			"Set %s, and run this again.", variable)
	}
	return c.ask("Enter "+what+":", func() ([]byte, error) {
		defer fmt.Fprintln(os.Stderr)
		return term.ReadPassword(int(os.Stdin.Fd()))
	})
}

func (c *console) secret(what, variable string) (string, error) {
	if value := os.Getenv(variable); value != "" {
		return value, nil
	}
	return c.askSecret(what, variable)
}

// newPassphrase asks twice, since nothing can recover one that was mistyped.
func (c *console) newPassphrase(of, variable string) (string, error) {
	passphrase, err := c.secret("a new passphrase for "+of, variable)
	if err != nil {
		return "", err
	}
	if err := vault.CheckPassphrase(passphrase); err != nil {
		return "", advise(err, "Choose another passphrase.")
	}
	if os.Getenv(variable) != "" {
		return passphrase, nil
	}
	again, err := c.askSecret("it again", variable)
	if err == nil && again != passphrase {
		err = advise(errors.New("the two passphrases differ"), "Run this again.")
	}
	return passphrase, err
}

// fileVariable names where the passphrase of an encrypted file comes from. A
// script that sets only the replica's passphrase has that used for files too.
func fileVariable() string {
	if os.Getenv(filePassphraseVariable) == "" && os.Getenv(passphraseVariable) != "" && !canAsk() {
		return passphraseVariable
	}
	return filePassphraseVariable
}

// filePassphrase gets the passphrase to encrypt a file with.
func (c *console) filePassphrase(path string) (string, error) {
	if fileVariable() == passphraseVariable {
		c.note("Warning: %s is not set, so the file takes the replica's own passphrase.", filePassphraseVariable)
	}
	return c.newPassphrase(path, fileVariable())
}

// spacedCode is a code as authenticators show it.
var spacedCode = regexp.MustCompile(`\b(\d{3})[\p{Z}\p{Cf}]+(\d{3})\b`)

func splitCodes(text string) []string {
	return strings.Fields(strings.ReplaceAll(spacedCode.ReplaceAllString(text, "$1$2"), ",", " "))
}

// signInWith gets credentials to sign in. If the work needs more codes than can be had, it spends none.
func (c *console) signInWith(typed *review.Credentials, codes int) error {
	if codes > 1 && len(c.codes) < codes && !canAsk() && !c.useBrowser {
		return advise(errors.New("this needs two codes, one to sign in and a later one to step up"),
			"Put both in %s with a comma between them, or run this on a terminal.", codeVariable)
	}
	return c.credentials(typed, "sign in")
}

// credentials gets the password, unless it is in hand, and a code that has not been used.
func (c *console) credentials(typed *review.Credentials, purpose string) (err error) {
	if c.useBrowser {
		typed.Browser = c.openBrowser
		return nil
	}
	if typed.Password == "" {
		if typed.Password, err = c.secret("your password", passwordVariable); err != nil {
			return err
		}
	}
	if len(c.codes) > 0 {
		typed.Code, c.codes = c.codes[0], c.codes[1:]
		return nil
	}
	code, err := c.askSecret("a fresh code from your authenticator, to "+purpose, codeVariable)
	typed.Code = strings.Join(splitCodes(code), "")
	return err
}
