package logtest

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/digitorus/timestamp"
	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
)

// An Authority stamps whatever it is shown, with a P-256 key under a root of its own.
type Authority struct {
	// RootPEM is what a reviewer would be given, and Roots the same, read.
	RootPEM []byte
	Roots   []evidence.TSARoot
	// Now is its clock when it answers over HTTP.
	Now func() time.Time

	t           testing.TB
	key         *ecdsa.PrivateKey
	certificate *x509.Certificate
}

// NewAuthority returns an authority whose certificates hold from twenty years ago to a year from now.
// Its signer's is for timestamps, unless other uses are given.
func NewAuthority(t testing.TB, name string, uses ...x509.ExtKeyUsage) *Authority {
	a := &Authority{t: t, Now: time.Now}
	if uses == nil {
		uses = []x509.ExtKeyUsage{x509.ExtKeyUsageTimeStamping}
	}
	root, rootKey := a.certify(&x509.Certificate{Subject: pkix.Name{CommonName: name + " Root"},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}, nil, nil)
	a.certificate, a.key = a.certify(&x509.Certificate{Subject: pkix.Name{CommonName: name},
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: uses}, root, rootKey)
	a.RootPEM = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Raw})
	var err error
	a.Roots, err = evidence.ParseTSARoots(a.RootPEM)
	a.check(err)
	return a
}

func (a *Authority) check(err error) {
	if err != nil {
		a.t.Fatal(err)
	}
}

func (a *Authority) certify(c, issuer *x509.Certificate, issuerKey *ecdsa.PrivateKey) (*x509.Certificate, *ecdsa.PrivateKey) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	a.check(err)
	if issuer == nil {
		issuer, issuerKey = c, key
	}
	c.NotBefore, c.NotAfter = time.Now().AddDate(-20, 0, 0), time.Now().AddDate(1, 0, 0)
	der, err := x509.CreateCertificate(rand.Reader, c, issuer, key.Public(), issuerKey)
	a.check(err)
	c, err = x509.ParseCertificate(der)
	a.check(err)
	return c, key
}

func (a *Authority) reply(r *timestamp.Request, at time.Time) ([]byte, error) {
	stamp := timestamp.Timestamp{HashAlgorithm: r.HashAlgorithm, HashedMessage: r.HashedMessage, Nonce: r.Nonce,
		Time: at.UTC(), Policy: asn1.ObjectIdentifier{2, 999, 1}, AddTSACertificate: true}
	return stamp.CreateResponseWithOpts(a.certificate, a.key, crypto.SHA256)
}

// Token returns a timestamp of the digest.
func (a *Authority) Token(digest evidence.Hash, at time.Time) []byte {
	der, err := a.reply(&timestamp.Request{HashAlgorithm: crypto.SHA256, HashedMessage: digest[:]}, at)
	a.check(err)
	var reply struct{ Status, Token asn1.RawValue }
	_, err = asn1.Unmarshal(der, &reply)
	a.check(err)
	return reply.Token.FullBytes
}

// ServeHTTP answers as RFC 3161 says.
func (a *Authority) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	query, _ := io.ReadAll(r.Body) // One that is cut short does not parse.
	request, err := timestamp.ParseRequest(query)
	var reply []byte
	if err == nil {
		reply, err = a.reply(request, a.Now())
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	_, _ = w.Write(reply)
}

// Stamp returns the authority's stamp of the log as it stands, at a time.
func (a *Authority) Stamp(l *Log, at time.Time) evidence.Stamp {
	c, err := evidence.SignCheckpoint(l.signer, l.chain.Tree)
	a.check(err)
	return evidence.Stamp{Authority: a.certificate.Subject.CommonName, Checkpoint: c, Token: a.Token(c.Digest(), at)}
}

// AddStamp appends a stamp, with the proof that it needs if the log has grown since, and returns its seq.
func (l *Log) AddStamp(s evidence.Stamp) int64 {
	if size := l.chain.Tree.Size; s.Checkpoint.Size < size {
		hashes := func(yield func(evidence.Hash, error) bool) {
			for _, entry := range l.Entries {
				yield(evidence.Sum(entry.Event), nil)
			}
		}
		proof, _, err := evidence.ProveExtension(evidence.Tree{}, s.Checkpoint.Size, size, hashes)
		s.Proof = must(l, proof, err)
	}
	data, err := json.Marshal(s)
	event := evidence.Event{Action: evidence.ActionTimestamp, SubjectType: evidence.SubjectLog, SubjectID: l.chain.Tenant}
	return l.Add(event, string(must(l, data, err)), "")
}
