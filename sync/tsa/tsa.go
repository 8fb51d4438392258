// Package tsa asks RFC 3161 timestamp authorities for tokens. An authority learns one hash, and nothing else.
package tsa

import (
	"bytes"
	"context"
	"crypto"
	"crypto/rand"
	"encoding/asn1"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/digitorus/timestamp"

	"example.com/counterfoil/shared/evidence"
)

// MaxAuthorities bounds how many stamp one log.
const MaxAuthorities = 4

// An Authority is where to ask. Plain HTTP will do, since the answer is signed.
type Authority struct{ url *url.URL }

// UnmarshalText reads a URL.
func (a *Authority) UnmarshalText(text []byte) error {
	address, err := url.Parse(strings.TrimSpace(string(text)))
	if err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http" || len(text) > 2000 {
		return errors.New("a timestamp authority is a URL that begins https:// or http://, of up to 2,000 characters")
	}
	a.url = address
	return nil
}

// Name returns the URL's host and path, which leaves out any password or query.
func (a Authority) Name() string { return a.url.Host + strings.TrimSuffix(a.url.EscapedPath(), "/") }

// Check refuses a list that is too long, or that names an authority twice.
func Check(authorities []Authority) error {
	if len(authorities) > MaxAuthorities {
		return fmt.Errorf("there can be at most %d timestamp authorities", MaxAuthorities)
	}
	for i, a := range authorities {
		if slices.ContainsFunc(authorities[:i], func(other Authority) bool { return other.Name() == a.Name() }) {
			return fmt.Errorf("the timestamp authority %s is named twice", a.Name())
		}
	}
	return nil
}

var client = &http.Client{
	Timeout:       15 * time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Stamp returns a fresh token for a SHA-256 digest, as it was sent and as it reads.
func (a Authority) Stamp(ctx context.Context, digest evidence.Hash) (der []byte, token evidence.Token, err error) {
	nonce, err := rand.Int(rand.Reader, new(big.Int).Lsh(big.NewInt(1), 63))
	if err != nil {
		return nil, token, err
	}
	reply, err := a.post(ctx, timestamp.Request{
		HashAlgorithm: crypto.SHA256, HashedMessage: digest[:], Nonce: nonce, Certificates: true,
	})
	if err == nil {
		der, token, err = open(reply, digest, nonce)
	}
	if err != nil {
		return nil, evidence.Token{}, fmt.Errorf("%s gave no timestamp: %w", a.Name(), err)
	}
	return der, token, nil
}

// maxReply leaves room for a status beside the longest token.
const maxReply = evidence.MaxToken + 1<<10

func (a Authority) post(ctx context.Context, asked timestamp.Request) ([]byte, error) {
	query, err := asked.Marshal()
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, a.url.String(), bytes.NewReader(query))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/timestamp-query")
	response, err := client.Do(request)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return nil, failed.Err // The rest is the URL, whose query may be a secret.
	} else if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(io.LimitReader(response.Body, maxReply+1))
	switch {
	case response.StatusCode != http.StatusOK && response.StatusCode != http.StatusCreated:
		return nil, fmt.Errorf("it answered %d, %.100q", response.StatusCode, reply)
	case len(reply) > maxReply:
		return nil, errors.New("its answer is longer than 17 KiB")
	}
	return reply, err
}

// A response is RFC 3161's TimeStampResp.
type response struct {
	Status struct {
		Code int
		Text []string `asn1:"optional,utf8"`
	}
	Token asn1.RawValue `asn1:"optional"`
}

func open(reply []byte, digest evidence.Hash, nonce *big.Int) (der []byte, token evidence.Token, err error) {
	var r response
	if _, err := asn1.Unmarshal(reply, &r); err != nil {
		return nil, token, errors.New("its answer is not an RFC 3161 reply")
	}
	if status := timestamp.Status(r.Status.Code); status != timestamp.Granted && status != timestamp.GrantedWithMods {
		return nil, token, fmt.Errorf("%v, %.200q", status, strings.Join(r.Status.Text, " "))
	}
	der = r.Token.FullBytes
	if token, err = evidence.OpenToken(der, digest); err != nil {
		return nil, token, err
	}
	if read, err := timestamp.Parse(der); err != nil || read.Nonce == nil || read.Nonce.Cmp(nonce) != 0 {
		return nil, token, errors.New("its token does not answer this request")
	}
	return der, token, nil
}
