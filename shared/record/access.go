package record

import (
	"reflect"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
)

// The actions of access events about passkeys and single sign-on. Their data is an [Access].
const (
	ActionAddPasskey      = "auth.add-passkey"
	ActionRemovePasskey   = "auth.remove-passkey"
	ActionLinkIdentity    = "auth.link-identity"
	ActionUnlinkIdentity  = "auth.unlink-identity"
	ActionSetSignInPolicy = "auth.set-policy"
)

// A Factor is what a user shows to prove who they are.
type Factor string

// The factors.
const (
	Password        Factor = "password"
	PasswordAndCode Factor = "password-and-code"
	Passkey         Factor = "passkey"
	SingleSignOn    Factor = "single-sign-on"
)

// An Audience is the users to whom a rule of a [SignInPolicy] applies.
type Audience string

// The audiences. Staff are admins and compliance officers.
const (
	Nobody   Audience = "nobody"
	Staff    Audience = "staff"
	Everyone Audience = "everyone"
)

// Has reports whether users of the role are in the audience.
func (a Audience) Has(role Role) bool {
	return a == Everyone || a == Staff && (role == Admin || role == Officer)
}

// A SignInPolicy says how a firm's users may prove who they are.
type SignInPolicy struct {
	Issuer             string    `json:"issuer,omitzero" maxLength:"300" doc:"The firm's OpenID Connect provider, if it has one."`
	ClientID           string    `json:"clientId,omitzero" label:"Client ID" maxLength:"200"`
	SSORequiredOf      Audience  `json:"ssoRequiredOf" label:"Single sign-on required of" enum:"nobody,staff,everyone"`
	EmergencyAdmin     uuid.UUID `json:"emergencyAdmin,omitzero" ref:"user" doc:"The one user who may do without the provider."`
	AdminsNeedPasskeys bool      `json:"adminsNeedPasskeys,omitzero"`
}

// Access is what an access event's data says, beside its [Facts], of how users prove who they are.
type Access struct {
	Factor Factor `json:"factor,omitzero" label:"Proved by" enum:"password,password-and-code,passkey,single-sign-on"`
	// Used and Changed are ids of passkeys or of linked identities. Their names are personal, and are not logged.
	Used    string `json:"used,omitzero" label:"Credential used"`
	Changed string `json:"changed,omitzero" label:"Credential changed"`
	// Methods is the issuer's own word, in its amr claim, for what it asked of the user.
	Issuer  string `json:"issuer,omitzero"`
	Methods string `json:"methods,omitzero" label:"Issuer's methods"`
	// Emergency means that the emergency admin did without the single sign-on that the firm requires.
	Emergency bool         `json:"emergency,omitzero" label:"As the emergency admin"`
	Policy    SignInPolicy `json:"policy,omitzero"`
}

var accessFields = fieldsOf(reflect.TypeFor[Access]())

// DecodeAccess reads an access event's data. What it cannot read, it leaves out.
func DecodeAccess(data []byte) (access Access) {
	_ = json.Unmarshal(data, &access)
	return access
}

// Values returns the members that are set.
func (a *Access) Values() []Value {
	return slices.DeleteFunc(valuesOf(accessFields, reflect.ValueOf(a)), Value.IsBlank)
}
