package client

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

func TestARefusedCodeMentionsClocksOnlyIfTheyDiffer(t *testing.T) {
	for skew, hinted := range map[time.Duration]bool{0: false, -time.Hour: true} {
		head := "HTTP/1.1 401 Unauthorized\r\nDate: " + time.Now().Add(skew).UTC().Format(http.TimeFormat) + "\r\n"
		c := answering(t, func() io.Reader {
			return strings.NewReader(sized(head, `{"error":{"code":"`+string(refusal.BadCredentials)+`","message":"Wrong."}}`))
		})
		if _, err := c.SignIn(t.Context(), api.SignIn{}); err == nil || strings.Contains(err.Error(), "clock") != hinted {
			t.Errorf("%v apart: got %v", skew, err)
		}
	}
}

func TestACertificateThatIsNotValidNowPointsToTheClock(t *testing.T) {
	expired := &tls.CertificateVerificationError{Err: x509.CertificateInvalidError{Reason: x509.Expired}}
	if err := unreachable(t.Context(), expired); !strings.Contains(err.Error(), "this computer's clock") {
		t.Errorf("got %v", err)
	}
}
