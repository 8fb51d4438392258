package auth

import (
	"testing"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

func TestWhatEachPolicyRequiresOfEachErrand(t *testing.T) {
	const free, sso, passkey = "", record.SingleSignOn, record.Passkey
	for ways, want := range map[Ways][4]record.Factor{
		{}:                                     {free, free, free, free},
		{needsSSO: true, HasPasskey: true}:     {sso, sso, sso, free},
		{needsPasskey: true}:                   {passkey, passkey, free, free},
		{needsPasskey: true, HasPasskey: true}: {passkey, passkey, passkey, passkey},
		{needsSSO: true, needsPasskey: true}:   {sso, passkey, sso, free},
		{needsSSO: true, needsPasskey: true, HasPasskey: true}: {sso, passkey, passkey, passkey},
	} {
		for i, errand := range []api.Errand{api.ToSignIn, api.ToStepUp, api.ToAddPasskey, api.ToLinkIdentity} {
			if got := ways.Required(errand); got != want[i] {
				t.Errorf("%+v, to %s: got %q, want %q", ways, errand, got, want[i])
			}
		}
	}
}
