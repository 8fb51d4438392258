// Package passkey speaks WebAuthn. Every passkey names its own user, and must ask
// them for a PIN or a fingerprint, so it stands in for both a password and a code.
package passkey

import (
	"encoding/base64"
	"encoding/json"
	"net/url"
	"strings"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"example.com/counterfoil/shared/refusal"
)

// maxResponse bounds what a browser sends of a passkey, in bytes.
const maxResponse = 32 << 10

// A Site is this server as passkeys know it: by its host's name.
type Site struct{ web *webauthn.WebAuthn }

// New returns nil if browsers would refuse passkeys at the address, as they do at a bare IP address.
func New(publicURL string) *Site {
	address, err := url.Parse(strings.ToLower(publicURL))
	if err != nil {
		return nil
	}
	web, err := webauthn.New(&webauthn.Config{
		RPID: address.Hostname(), RPDisplayName: "Counterfoil", RPOrigins: []string{address.Scheme + "://" + address.Host},
		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: new(true),
			UserVerification: protocol.VerificationRequired,
		},
		// Password managers add outputs that nobody asked for.
		ExtensionsUnsolicitedOutputPolicy: protocol.UnsolicitedOutputPolicyIgnore,
	})
	if err != nil {
		return nil
	}
	return &Site{web}
}

// A Credential is the public half of a passkey, and its count of uses, as they are stored.
type Credential []byte

// An Owner is the user of some passkeys.
type Owner struct {
	Handle            []byte
	Name, DisplayName string
	Credentials       []Credential
}

// user is an [Owner] as the library wants one.
type user struct{ Owner }

func (u user) WebAuthnID() []byte          { return u.Handle }
func (u user) WebAuthnName() string        { return u.Name }
func (u user) WebAuthnDisplayName() string { return u.DisplayName }

func (u user) WebAuthnCredentials() []webauthn.Credential {
	all := make([]webauthn.Credential, len(u.Credentials))
	for i, stored := range u.Credentials {
		_ = json.Unmarshal(stored, &all[i]) // One that is left empty matches nothing.
	}
	return all
}

func (s *Site) session(challenge string, owner Owner) webauthn.SessionData {
	return webauthn.SessionData{
		Challenge: challenge, UserID: owner.Handle, UserVerification: protocol.VerificationRequired,
		CredParams: webauthn.CredentialParametersDefault(),
	}
}

// CreationOptions returns the JSON that has a browser make a passkey. A challenge is in unpadded base64url.
func (s *Site) CreationOptions(owner Owner, challenge string) ([]byte, error) {
	held := webauthn.Credentials(user{owner}.WebAuthnCredentials()).CredentialDescriptors()
	creation, _, err := s.web.BeginRegistration(user{owner}, webauthn.WithExclusions(held))
	if err != nil {
		return nil, err
	}
	if creation.Response.Challenge, err = base64.RawURLEncoding.DecodeString(challenge); err != nil {
		return nil, err
	}
	return json.Marshal(creation.Response)
}

// Create checks the browser's response to [Site.CreationOptions], and returns the passkey with its id.
func (s *Site) Create(owner Owner, challenge, response string) (id []byte, _ Credential, err error) {
	parsed, err := protocol.ParseCredentialCreationResponseBody(limited(response))
	if err != nil {
		return nil, nil, refused(err)
	}
	made, err := s.web.CreateCredential(user{owner}, s.session(challenge, owner), parsed)
	if err != nil {
		return nil, nil, refused(err)
	}
	made.Attestation = webauthn.CredentialAttestation{}
	stored, err := json.Marshal(made)
	return made.ID, stored, err
}

// RequestOptions returns the JSON that has a browser ask for any passkey of this site.
func (s *Site) RequestOptions(challenge string) ([]byte, error) {
	assertion, _, err := s.web.BeginDiscoverableLogin()
	if err != nil {
		return nil, err
	}
	if assertion.Response.Challenge, err = base64.RawURLEncoding.DecodeString(challenge); err != nil {
		return nil, err
	}
	return json.Marshal(assertion.Response)
}

// A Claim is a browser's response to [Site.RequestOptions], not yet verified.
type Claim struct {
	ID, Handle []byte
	Challenge  string
	parsed     *protocol.ParsedCredentialAssertionData
}

// ParseClaim reads a response.
func ParseClaim(response string) (Claim, error) {
	parsed, err := protocol.ParseCredentialRequestResponseBody(limited(response))
	if err != nil {
		return Claim{}, refused(err)
	}
	return Claim{parsed.RawID, parsed.Response.UserHandle, parsed.Response.CollectedClientData.Challenge, parsed}, nil
}

// Verify checks that the passkey made the claim, and returns it with its count moved on.
// Whether the challenge is a live one is for the caller to judge.
func (s *Site) Verify(claim Claim, stored Credential) (Credential, error) {
	owner := Owner{Handle: claim.Handle, Credentials: []Credential{stored}}
	used, err := s.web.ValidateLogin(user{owner}, s.session(claim.Challenge, owner), claim.parsed)
	if err != nil {
		return nil, refused(err)
	}
	if used.Authenticator.CloneWarning {
		return nil, refusal.New(refusal.BadCredentials,
			"This passkey's count of its uses has not gone up, so it may have been copied. Remove it, and add another.")
	}
	return json.Marshal(used)
}

// limited cuts an overlong response short, so that it does not parse.
func limited(response string) *strings.Reader {
	return strings.NewReader(response[:min(len(response), maxResponse)])
}

func refused(err error) error {
	return refusal.New(refusal.BadCredentials, "The passkey was not accepted (%.200s).", err)
}
