package frozen

import (
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/go-webauthn/webauthn/protocol/webauthncose"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/sso/ssotest"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// This file gives the frozen admin a passkey and single sign-on, and tries both when they are thawed.

// A passkey works only at the host for which it was made.
const host = "counterfoil.example.com"

func atOneHost(c *app.Config) { c.PublicURL = "https://" + host }

// The one passkey's id and key.
var (
	passkeyID  = []byte("example passkey")
	passkeyKey = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
)

// identity is the admin's at a provider.
func identity(issuer string, firm uuid.UUID) auth.Identity {
	return auth.Identity{
		Person: sso.Person{Subject: "example-subject", Name: "Example Admin"},
		Tenant: firm, Issuer: issuer, Provider: issuer + " " + ssotest.ClientID,
	}
}

func addFactors(t *testing.T, s *harness.Server, admin *harness.Client, issuer string) {
	admin.Post("/api/auth/policy", api.SignInSettings{
		SignInPolicy: record.SignInPolicy{Issuer: issuer, ClientID: ssotest.ClientID, SSORequiredOf: record.Nobody},
		ClientSecret: ssotest.ClientSecret,
	}).Want(http.StatusNoContent)
	byPassword := func(errand api.Errand) auth.Proof {
		proof, err := s.Guard.ProveByPassword(t.Context(), admin.Account.Credentials(), errand, auth.Client{})
		check(t, err)
		return proof
	}
	_, err := s.Guard.LinkIdentity(t.Context(), identity(issuer, admin.Account.Firm.ID), byPassword(api.ToLinkIdentity), auth.Client{})
	check(t, err)
	offer, err := s.Guard.OfferPasskey(t.Context(), byPassword(api.ToAddPasskey), auth.Client{})
	check(t, err)
	check(t, s.Guard.AddPasskey(t.Context(), offer, "Example key", makePasskey(t, offer.Options)))
}

func tryFactors(t *testing.T, s *harness.Server, firm uuid.UUID, way access) {
	request, err := s.Guard.PasskeyRequest()
	check(t, err)
	byPasskey, err := s.Guard.ProveByPasskey(t.Context(), usePasskey(t, request, slices.Concat(firm[:], way.Admin.ID[:])))
	check(t, err)
	byIdentity, err := s.Guard.ProveByIdentity(t.Context(), identity(way.Issuer, firm))
	check(t, err)
	if byPasskey.User != way.Admin.ID || byIdentity.User != way.Admin.ID {
		t.Errorf("the passkey proves %s and the identity %s, not the admin", byPasskey.User, byIdentity.User)
	}
	// The provider is long gone. Its refusal is read only once the client secret has been unsealed.
	_, err = s.Guard.FinishSSO(t.Context(), "example", sso.Attempt{Issuer: way.Issuer}, url.Values{"error": {"closed"}})
	if !strings.Contains(fmt.Sprint(err), `It said "closed"`) {
		t.Errorf("the provider's settings give: %v", err)
	}
}

// makePasskey answers a site's options as a browser would.
func makePasskey(t *testing.T, options []byte) string {
	public, err := webauthncbor.Marshal(webauthncose.OKPPublicKeyData{
		PublicKeyData: webauthncose.PublicKeyData{KeyType: int64(webauthncose.OctetKey), Algorithm: int64(webauthncose.AlgEdDSA)},
		Curve:         int64(webauthncose.Ed25519), XCoord: passkeyKey.Public().(ed25519.PublicKey),
	})
	check(t, err)
	attestation, err := webauthncbor.Marshal(struct {
		Format    string   `cbor:"fmt"`
		Statement struct{} `cbor:"attStmt"`
		Data      []byte   `cbor:"authData"`
	}{Format: "none", Data: slices.Concat(authenticatorData(protocol.FlagAttestedCredentialData),
		uuid.Nil[:], []byte{0, byte(len(passkeyID))}, passkeyID, public)})
	check(t, err)
	return credential(t, members{"clientDataJSON": clientData(t, protocol.CreateCeremony, options), "attestationObject": attestation})
}

func usePasskey(t *testing.T, options, userHandle []byte) string {
	data, client := authenticatorData(0), clientData(t, protocol.AssertCeremony, options)
	sum := sha256.Sum256(client)
	return credential(t, members{"clientDataJSON": client, "authenticatorData": data, "userHandle": userHandle,
		"signature": ed25519.Sign(passkeyKey, slices.Concat(data, sum[:]))})
}

// authenticatorData says that the user gave their PIN, and counts no uses.
func authenticatorData(more protocol.AuthenticatorFlags) []byte {
	site := sha256.Sum256([]byte(host))
	return append(site[:], byte(protocol.FlagUserPresent|protocol.FlagUserVerified|more), 0, 0, 0, 0)
}

func clientData(t *testing.T, ceremony protocol.CeremonyType, options []byte) []byte {
	var asked struct {
		Challenge string `json:"challenge"`
	}
	check(t, json.Unmarshal(options, &asked))
	return fmt.Appendf(nil, `{"type":%q,"challenge":%q,"origin":"https://%s"}`, ceremony, asked.Challenge, host)
}

type members map[string]protocol.URLEncodedBase64

func credential(t *testing.T, response members) string {
	text, err := json.Marshal(response)
	check(t, err)
	return fmt.Sprintf(`{"type":"public-key","id":%[1]q,"rawId":%[1]q,"response":%[2]s}`, protocol.URLEncodedBase64(passkeyID), text)
}
