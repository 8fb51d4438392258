package portal_test

import (
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/record"
)

// newSecureWorld is served over HTTPS, and sends its mail through STARTTLS. It returns a new AR user's invitation.
func newSecureWorld(t *testing.T) (*world, mailtest.Letter) {
	donor := httptest.NewTLSServer(nil) // For its certificate, which is good for loopback.
	donor.Close()
	secure, ca := &tls.Config{Certificates: donor.TLS.Certificates}, filepath.Join(t.TempDir(), "ca.pem")
	check(t, os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o600))
	t.Setenv(mail.PasswordVariable, mailtest.Password)
	relay := mailtest.Start(t, secure)
	w := worldOn(t, harness.StartTLS(t, secure, relay.Configure, func(config *app.Config) {
		config.SMTP.TLS, config.SMTP.CA, config.SMTP.User = "starttls", ca, mailtest.User
	}))
	w.invite("adviser@example.com")
	return w, relay.Next()
}

func TestAnInvitationComesThroughSTARTTLSAndLeadsToHTTPS(t *testing.T) {
	w, letter := newSecureWorld(t)
	if !letter.TLS || !letter.SignedIn || !strings.HasPrefix(letter.Link(), "https://") ||
		!strings.Contains(letter.Body, "give the firm as: "+w.firm.Slug) {
		t.Fatalf("it came with TLS %t, signed in %t:\n%s", letter.TLS, letter.SignedIn, letter.Body)
	}
	reply := w.Stranger().Get(strings.TrimPrefix(letter.Link(), w.URL)).Want(http.StatusOK)
	if reply.Header.Get("Strict-Transport-Security") == "" || !reply.Cookies()[0].Secure {
		t.Errorf("the reply's headers are %v", reply.Header)
	}
}

func TestOverHTTPSTheQRCodeEnrolsAnAuthenticator(t *testing.T) {
	scanner, err := exec.LookPath("zbarimg")
	if err != nil {
		t.Skip("zbarimg is not on the PATH: install it with .ci/setup browser")
	}
	w, letter := newSecureWorld(t)
	b := newBrowser(t, chromedp.IgnoreCertErrors)
	b.open(letter.Link())
	picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	check(t, err)
	file := filepath.Join(t.TempDir(), "page.png")
	check(t, os.WriteFile(file, picture, 0o600))
	scanned, err := exec.CommandContext(t.Context(), scanner, "--quiet", "--raw", "--nodbus", file).Output()
	check(t, err)
	uri, err := url.Parse(strings.TrimSpace(string(scanned)))
	check(t, err)

	account := harness.Account{Firm: w.firm}
	account.Email, account.Password, account.TOTPSecret = letter.To[0], passphrase, uri.Query().Get("secret")
	printed := strings.ReplaceAll(eval[string](b, `document.getElementById("secret").innerText`), " ", "")
	if uri.Scheme != "otpauth" || !strings.HasSuffix(uri.Path, account.Email) || account.TOTPSecret != printed {
		t.Fatalf("the code says %s, and the page %s", uri, printed)
	}
	b.fill("New password", passphrase, "New password, again", passphrase, "Authenticator code", account.Code())
	b.press("Set up the account")
	w.user.Account = account
	w.visit(b)
	b.shows("What is due")
	if got := eval[string](b, `location.protocol + performance.getEntriesByType("navigation")[0].nextHopProtocol`); got != "https:h2" {
		t.Errorf("the page came by %s", got)
	}
}

func TestFirefoxJoinsAndSendsAReturnWithAFile(t *testing.T) {
	w, letter := newSecureWorld(t)
	f := newFirefox(t)
	f.open(letter.Link())
	f.fill("New password", passphrase, "New password, again", passphrase)
	f.press("Set up the account")
	f.press("Sign in")
	f.fill("Email", letter.To[0], "Password", passphrase)
	f.press("Sign in")
	f.shows("What is due")

	file := filepath.Join(t.TempDir(), "workings.csv")
	check(t, os.WriteFile(file, []byte("a,b"), 0o600))
	f.open(fmt.Sprintf("%s/portal/mi-returns/new?year=%d&quarter=4", w.URL, w.Now().Year()-1))
	f.fill("Reason for nil", "Closed for the quarter.", "Files", file, "Your password", passphrase)
	f.press("Save")
	f.shows("Drafted")
	f.press("Submit")
	f.fill("Your password", passphrase)
	f.press("Submit")
	f.shows("Submitted. This is entry")
	sent := harness.List[*record.MIReturn](w.officer, "")
	if len(sent) != 1 || sent[0].Status != record.Submitted || len(sent[0].Attachments) != 1 {
		t.Errorf("the firm has %d returns, and the first is %s", len(sent), record.Encode(sent[0]))
	}
}
