package evidence

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
)

// MaxTSARoots bounds the certificates that a reviewer trusts for timestamps.
const MaxTSARoots = 64

// A TSARoot is a certificate under which a reviewer trusts timestamps. Roots can be compared with ==.
type TSARoot struct{ der string }

// ParseTSARoots reads a file of certificates in PEM, or one in DER.
func ParseTSARoots(file []byte) (roots []TSARoot, err error) {
	if _, err := x509.ParseCertificate(file); err == nil {
		return []TSARoot{{string(file)}}, nil
	}
	const begin, end = "-----BEGIN ", "-----END "
	for block, rest := pem.Decode(file); block != nil; block, rest = pem.Decode(rest) {
		if _, err := x509.ParseCertificate(block.Bytes); err != nil {
			return nil, fmt.Errorf("item %d, a %.40q, is not a certificate that can be read", len(roots)+1, block.Type)
		}
		roots = append(roots, TSARoot{string(block.Bytes)})
	}
	switch {
	case len(roots) < max(strings.Count(string(file), begin), strings.Count(string(file), end)):
		return nil, errors.New("one of its certificates is damaged or cut short")
	case len(roots) == 0:
		return nil, errors.New("it holds no certificate: give the timestamp authority's root, in PEM or DER")
	case len(roots) > MaxTSARoots:
		return nil, fmt.Errorf("it holds over %d certificates: give only those of the authorities that you trust",
			MaxTSARoots)
	}
	return roots, nil
}

// String names the certificate, and gives its SHA-256 fingerprint.
func (r TSARoot) String() string {
	certificate, err := x509.ParseCertificate([]byte(r.der))
	if err != nil {
		return "no certificate"
	}
	return fmt.Sprintf("%s (SHA-256 %s)", holderOf(certificate), Sum(certificate.Raw))
}

// MarshalText implements [encoding.TextMarshaler].
func (r TSARoot) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, []byte(r.der)), nil
}

// UnmarshalText implements [encoding.TextUnmarshaler].
func (r *TSARoot) UnmarshalText(text []byte) error {
	der, err := base64.StdEncoding.DecodeString(string(text))
	r.der = string(der)
	return err
}

// holderOf names a certificate's subject in a way that is safe to print.
func holderOf(certificate *x509.Certificate) string {
	name := certificate.Subject.CommonName
	if name == "" {
		name = certificate.Subject.String()
	}
	return fmt.Sprintf("%.100s", strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, name))
}

// A TSATrust says which tokens a reviewer's roots vouch for. It is safe for concurrent use.
type TSATrust struct {
	roots *x509.CertPool
	// chains remembers when each set of certificates led to a root. Years of tokens carry only a few sets.
	chains sync.Map // of Hash to validity
}

type validity struct{ from, to time.Time }

// NewTSATrust trusts the given roots alone, and never the system's.
func NewTSATrust(roots []TSARoot) *TSATrust {
	t := &TSATrust{roots: x509.NewCertPool()}
	for _, root := range roots {
		if certificate, err := x509.ParseCertificate([]byte(root.der)); err == nil {
			t.roots.AddCert(certificate)
		}
	}
	return t
}

// Trusts reports whether the token's signer led to a root at the token's own time.
// A token therefore stays good after its certificate has expired.
func (t *TSATrust) Trusts(token Token) bool {
	if token.signer == nil {
		return false
	}
	carried := slices.Clone(token.signer.Raw)
	for _, certificate := range token.carried {
		carried = append(carried, certificate.Raw...)
	}
	key := Sum(carried)
	known, _ := t.chains.Load(key)
	if valid, ok := known.(validity); ok && !token.At.Before(valid.from) && !token.At.After(valid.to) {
		return true
	}
	intermediates := x509.NewCertPool()
	for _, certificate := range token.carried {
		intermediates.AddCert(certificate)
	}
	chains, err := token.signer.Verify(x509.VerifyOptions{
		Roots: t.roots, Intermediates: intermediates, CurrentTime: token.At,
		KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageTimeStamping},
	})
	if err != nil {
		return false
	}
	t.chains.Store(key, validityOf(chains[0]))
	return true
}

func validityOf(chain []*x509.Certificate) validity {
	return validity{
		from: slices.MaxFunc(chain, func(a, b *x509.Certificate) int { return a.NotBefore.Compare(b.NotBefore) }).NotBefore,
		to:   slices.MinFunc(chain, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) }).NotAfter,
	}
}
