package api

import "example.com/counterfoil/shared/record"

// IdentifyPath is the page on which a user proves who they are with a passkey or single sign-on.
// docs/api.md says how a program sends them there, and gets a [Proof] back.
const IdentifyPath = "/portal/identify"

// An Errand is why a user is proving who they are. A [Proof] is good for one.
type Errand string

// The errands. The last two are finished in the browser, and give a program no proof.
const (
	ToSignIn       Errand = "sign-in"
	ToStepUp       Errand = "step-up"
	ToAddPasskey   Errand = "add-passkey"
	ToLinkIdentity Errand = "link-identity"
)

// A Proof stands in for a password and a code, once, for five minutes.
type Proof struct {
	Code     string `json:"code" maxLength:"2000" doc:"What the browser brought to the program's loopback port."`
	Verifier string `json:"verifier" maxLength:"128" doc:"The secret whose SHA-256 the program gave as its challenge."`
}

// SignInSettings are a firm's policy, and what its provider and the server must know of each other.
type SignInSettings struct {
	record.SignInPolicy
	ClientSecret string `json:"clientSecret,omitzero" maxLength:"500" doc:"Never sent back. Leave it out to keep the present one."`
	RedirectURI  string `json:"redirectUri,omitzero" maxLength:"500" doc:"To register with the provider. The server sets it."`
}

// The further kinds of [Device]: a passkey, and an account at the firm's provider that is linked to a user.
const (
	Passkeys   DeviceKind = "passkeys"
	Identities DeviceKind = "identities"
)

// DeviceKinds lists the kinds of device.
var DeviceKinds = []DeviceKind{Sessions, Replicas, Passkeys, Identities}

// RevokeAction returns the action that the log has when a device of the kind is revoked.
func (k DeviceKind) RevokeAction() string {
	return map[DeviceKind]string{
		Sessions: record.ActionRevokeSession, Replicas: record.ActionRevokeReplica,
		Passkeys: record.ActionRemovePasskey, Identities: record.ActionUnlinkIdentity,
	}[k]
}
