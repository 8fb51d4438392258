package portal

import (
	"cmp"
	"slices"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

const (
	newPasskeyPath     = home + "/new-passkey"
	passkeyRequestPath = home + "/passkey-request"
)

// An adding is a user who has proved who they are, on their way to make a passkey.
type adding struct {
	Proof auth.Proof
	Next  string
}

var addings = auth.Sealed[adding]{Purpose: "adding", Lifetime: auth.ProofLifetime}

// passkeyRequest gives the script a challenge at the moment that it is needed, however long the form has been open.
func passkeyRequest(v *visit) (*page, error) {
	options, err := v.Guard.PasskeyRequest()
	if err != nil {
		return nil, err
	}
	v.w.Header().Set("Content-Type", "application/json")
	_, err = v.w.Write(options)
	return nil, err
}

func (v *visit) goOnToPasskey(proof auth.Proof, next string) error {
	err := carry(v, addings, adding{proof, next})
	if err == nil {
		v.redirect(newPasskeyPath, "")
	}
	return err
}

func newPasskey(v *visit) (*page, error) {
	a, err := open(v, addings)
	if err != nil {
		return nil, err
	}
	offer, err := v.Guard.OfferPasskey(v.ctx, a.Proof, v.Client(v.r))
	if err != nil {
		return nil, err
	}
	device := browser(api.Device{Name: " · " + v.r.UserAgent()}).Text
	f := &form{Ways: ways{Passkey: "Create the passkey", Creation: string(offer.Options)}, bucket: web.Writes}
	f.Fields = []*field{
		{Name: "name", Label: "Name", Hint: "To tell it from your others.", Type: "text", Required: true, Value: device},
	}
	f.send = func(write.Authority) (*page, error) {
		if err := v.Guard.AddPasskey(v.ctx, offer, v.typed.Get("name"), v.typed.Get(passkeyName)); err != nil {
			return nil, err
		}
		drop(v, addings)
		return &page{Title: "Your passkey is ready", Lead: "You can now use it to sign in and to confirm changes.",
			Actions: onwards(a.Next)}, nil
	}
	return &page{Title: "Add a passkey", Form: f, Sections: []section{{Facts: []fact{{"For", value{Text: offer.Email}}}}},
		Lead: "Keep it on this device, on your phone or on a security key. It will ask for a PIN or a fingerprint."}, nil
}

// factors returns the account page's section on passkeys and single sign-on, if either can be had.
func (v *visit) factors() ([]section, error) {
	ways, err := v.Guard.Ways(v.ctx, v.caller)
	if err != nil {
		return nil, err
	}
	s, t := section{Title: "Passkeys and single sign-on"}, tableOf("Name", "Added", "Last used", "Action")
	for _, kind := range []api.DeviceKind{api.Passkeys, api.Identities} {
		held, err := v.Guard.Devices(v.ctx, v.caller, kind)
		if err != nil {
			return nil, err
		}
		for _, d := range held {
			s.Table = t
			t.add(factorName(kind, d), value{Text: day.Clock(d.Since.Time())}, value{Text: day.Clock(d.LastSeen.Time())},
				value{Text: "Remove", Href: accountPath + "/" + string(kind) + "/" + d.ID.String()})
		}
	}
	offer := func(label string, what api.Errand) {
		s.Links = append(s.Links, link{Label: label, Href: settingUp(what, v.caller.Slug, v.caller.Email, accountPath)})
	}
	if v.Guard.Passkeys != nil {
		offer("Add a passkey", api.ToAddPasskey)
	}
	if ways.HasProvider && !ways.Linked {
		offer("Link single sign-on", api.ToLinkIdentity)
	}
	if s.Table == nil && s.Links == nil {
		return nil, nil
	}
	return []section{s}, nil
}

func factorName(kind api.DeviceKind, d api.Device) value {
	if kind == api.Passkeys {
		return value{Text: d.Name, Note: "Passkey"}
	}
	return value{Text: d.Name, Note: "Single sign-on"}
}

func removeFactor(v *visit) (*page, error) {
	kind := api.DeviceKind(chi.URLParam(v.r, "factors"))
	held, err := v.Guard.Devices(v.ctx, v.caller, kind)
	i := slices.IndexFunc(held, func(d api.Device) bool { return d.ID == v.id() })
	if i < 0 {
		return nil, cmp.Or[error](err, refusal.New(refusal.NotFound, "Your account has no such passkey or identity."))
	}
	f := v.writing("Remove it", accountPath)
	f.send = func(authority write.Authority) (*page, error) {
		err := v.Revoke(v.ctx, v.caller, authority.StepUp, kind, v.id())
		if err == nil {
			v.redirect(accountPath, "It is removed, and your other sessions have ended.")
		}
		return nil, err
	}
	return &page{Title: "Remove a way to sign in", Lead: "This signs you out everywhere else.",
		Back: toAccount, Form: f,
		Sections: []section{{Facts: []fact{{"Name", factorName(kind, held[i])}}}}}, nil
}
