package portal

import (
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const (
	confirmPath = accountPath + "/confirm"
	// proofCookie takes a proof from the tab that went to the provider to the tab that has the form.
	proofCookie = "__Host-counterfoil_proof"
)

// NeedsStepUp reports whether the form is a write.
func (f *form) NeedsStepUp() bool { return f.stepUp != nil }

// offerConfirming lets a form's step-up be by whatever the user has, and the firm allows.
func (v *visit) offerConfirming(f *form) error {
	if !f.NeedsStepUp() || f.passwordOnly {
		return nil
	}
	ways, err := v.Guard.Ways(v.ctx, v.caller)
	onlySSO := ways.Required(api.ToStepUp) == record.SingleSignOn
	if ways.HasPasskey && v.Guard.Passkeys != nil && !onlySSO {
		f.Ways.Passkey = "Confirm with a passkey"
	}
	if ways.Linked || onlySSO {
		f.Ways.Confirm = "Confirm with single sign-on"
	}
	if ways.Passwordless || onlySSO {
		f.Confirm = nil
	}
	if v.usedPasskey() || v.confirmedAtProvider() {
		f.waived = f.Confirm
	}
	return err
}

func (v *visit) confirmedAtProvider() bool {
	return v.cookie(proofCookie) != "" && v.typed.Get(passwordName) == ""
}

// stepUpProof returns what the user has given in place of a password, or nil if they gave one.
func (v *visit) stepUpProof() (*api.Proof, error) {
	switch {
	case v.usedPasskey():
		proof, err := v.proveByPasskey()
		if err != nil {
			return nil, err
		}
		return v.handToSelf(proof, api.ToStepUp)
	case v.confirmedAtProvider():
		v.setCookie(proofCookie, "", -1)
		return &api.Proof{Code: v.cookie(proofCookie), Verifier: v.caller.CSRF}, nil
	case v.typed.Get(passwordName) == "":
		return nil, refusal.New(refusal.StepUpRequired, "First confirm that it is you, at the end of the form.")
	}
	return nil, nil
}

// confirmAtProvider opens in a tab of its own. Its proof is for this session alone.
func confirmAtProvider(v *visit) (*page, error) {
	return v.goToProvider(errand{
		For: api.ToStepUp, Firm: v.caller.Slug, Email: v.caller.Email, Challenge: auth.ChallengeOf(v.caller.CSRF),
	})
}

func (v *visit) confirmed(code string) *page {
	v.setCookie(proofCookie, code, int(auth.ProofLifetime.Seconds()))
	return &page{
		Title: "That is confirmed", Lead: "Close this tab, and send your form within five minutes.", Confirmed: true,
	}
}
