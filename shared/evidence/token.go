package evidence

import (
	"bytes"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"slices"
	"time"

	"github.com/digitorus/pkcs7"
)

// MaxToken is the greatest length of a timestamp token, in bytes.
const MaxToken = 16 << 10

// A Token is an RFC 3161 timestamp whose signature is true. Anyone can make one:
// a [TSATrust] says whether its signer counts.
type Token struct {
	// Authority is the name in the signer's certificate, and At the time on its clock.
	Authority string    `json:"authority"`
	At        time.Time `json:"at"`

	signer  *x509.Certificate
	carried []*x509.Certificate
}

var oidTSTInfo = asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 9, 16, 1, 4}

// tstInfo is what an authority signs, as far as its time.
type tstInfo struct {
	Version int
	Policy  asn1.RawValue
	Imprint struct {
		Algorithm pkix.AlgorithmIdentifier
		Digest    []byte
	}
	Serial asn1.RawValue
	Time   time.Time `asn1:"generalized"`
}

var (
	errUnreadableToken = errors.New("its token cannot be read")
	errOtherToken      = errors.New("its token is a timestamp of something else")
)

// OpenToken reads a token, and checks that it is signed and is a timestamp of the given SHA-256 digest.
func OpenToken(der []byte, digest Hash) (Token, error) {
	if len(der) > MaxToken {
		return Token{}, errors.New("its token is longer than 16 KiB")
	}
	signed, err := parseSignedData(der)
	if err != nil {
		return Token{}, errUnreadableToken
	}
	signer := signed.GetOnlySigner()
	if signer == nil {
		return Token{}, errors.New("its token does not carry the certificate of one signer")
	}
	var contentType asn1.ObjectIdentifier
	var info tstInfo
	_, unreadable := asn1.Unmarshal(signed.Content, &info)
	err = errors.Join(unreadable, signed.UnmarshalSignedAttribute(pkcs7.OIDAttributeContentType, &contentType))
	switch {
	case err != nil || !contentType.Equal(oidTSTInfo) || info.Version != 1:
		return Token{}, errUnreadableToken
	case !info.Imprint.Algorithm.Algorithm.Equal(pkcs7.OIDDigestAlgorithmSHA256),
		!bytes.Equal(info.Imprint.Digest, digest[:]):
		return Token{}, errOtherToken
	case !slices.Equal(signer.ExtKeyUsage, []x509.ExtKeyUsage{x509.ExtKeyUsageTimeStamping}):
		return Token{}, errors.New("its token is signed under a certificate that is not for timestamps alone")
	case signed.Signers[0].DigestAlgorithm.Algorithm.Equal(pkcs7.OIDDigestAlgorithmSHA1):
		return Token{}, errors.New("its token is signed with SHA-1, which can be forged")
	case signed.Verify() != nil:
		return Token{}, errors.New("its token's signature is false, or is not RSA PKCS #1 v1.5, ECDSA or Ed25519")
	}
	return Token{Authority: holderOf(signer), At: info.Time.UTC(), signer: signer, carried: signed.Certificates}, nil
}

// parseSignedData guards a parser that indexes past the end of some malformed input.
func parseSignedData(der []byte) (signed *pkcs7.PKCS7, err error) {
	defer func() {
		if recover() != nil {
			err = errUnreadableToken
		}
	}()
	return pkcs7.Parse(der)
}
