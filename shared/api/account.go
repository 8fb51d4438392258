package api

import (
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Invitation asks for a new account.
type Invitation struct {
	User    jsontext.Value `json:"user" doc:"The new user's role, and any arId, expiresOn, preset, grants and lineManagerId."`
	Profile jsontext.Value `json:"profile" doc:"Their name and email, and any phone and jobTitle."`
}

// Purpose is what a single-use link is for.
type Purpose string

// The purposes of a link.
const (
	Join          Purpose = "invitation"    // sets a password and enrols an authenticator
	Promotion     Purpose = "promotion"     // needs the present password and code
	Reset         Purpose = "reset"         // sets a password, and needs the present code
	Authenticator Purpose = "authenticator" // needs the present password, and enrols an authenticator
)

// SetsPassword reports whether the link's password is a new one.
func (p Purpose) SetsPassword() bool { return p == Join || p == Reset }

// Enrols reports whether the link's code comes from a new authenticator.
func (p Purpose) Enrols() bool { return p == Join || p == Authenticator }

// LinkToken is the secret part of a link.
type LinkToken struct {
	Token string `json:"token" maxLength:"200"`
}

// LinkOffer says what following a link will do, and what it needs.
type LinkOffer struct {
	Purpose   Purpose     `json:"purpose" enum:"invitation,promotion,reset,authenticator"`
	Firm      string      `json:"firm"`
	FirmSlug  string      `json:"firmSlug"`
	Name      string      `json:"name"`
	Email     string      `json:"email"`
	Role      record.Role `json:"role"`
	NeedsCode bool        `json:"needsCode"`
	// The last three are set if the link enrols an authenticator.
	Secret    string `json:"secret,omitzero" doc:"For the authenticator, in base32."`
	URI       string `json:"uri,omitzero" doc:"The same, as an otpauth URI for a QR code."`
	Enrolment string `json:"enrolment,omitzero" doc:"The same, sealed. Send it back when accepting."`
}

// Acceptance follows a link.
type Acceptance struct {
	Token     string `json:"token" maxLength:"200"`
	Password  string `json:"password" maxLength:"1024"`
	Code      string `json:"code,omitzero" maxLength:"32"`
	Enrolment string `json:"enrolment,omitzero" maxLength:"300"`
}

// Accepted is the outcome of following a link, or of asking for new recovery codes.
type Accepted struct {
	RecoveryCodes []string `json:"recoveryCodes" doc:"Shown once. Each stands in for one code from the authenticator."`
}

// ResetRequest asks for a password reset by email.
type ResetRequest struct {
	Firm  string `json:"firm" maxLength:"63"`
	Email string `json:"email" maxLength:"254"`
}

// PasswordChange sets the caller's own password.
type PasswordChange struct {
	Current string `json:"current" maxLength:"1024"`
	New     string `json:"new" maxLength:"1024"`
}

// A Device is a live session or an enrolled replica.
type Device struct {
	ID     uuid.UUID `json:"id"`
	UserID uuid.UUID `json:"userId"`
	// Name is a replica's name, or a session's address and user agent.
	Name     string      `json:"name"`
	Since    record.Time `json:"since"`
	LastSeen record.Time `json:"lastSeen"`
	Revoked  bool        `json:"revoked"`
	Current  bool        `json:"current" doc:"It is the session that asked."`
}

// DeviceKind is the route of one of the kinds of [Device].
type DeviceKind string

// The kinds of device.
const (
	Sessions DeviceKind = "sessions"
	Replicas DeviceKind = "replicas"
)
