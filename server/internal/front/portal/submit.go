package portal

import (
	"crypto/subtle"
	"errors"
	"slices"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// writing returns a form that needs a step-up.
func (v *visit) writing(button, cancel string, fields ...*field) *form {
	f := &form{
		Fields: fields, Button: button, Cancel: cancel, Hidden: map[string]string{},
		Confirm: []*field{passwordField(passwordName, "Your password")}, stepUp: &api.StepUp{}, bucket: web.Writes,
	}
	if v.caller.HasTOTP {
		f.Confirm = append(f.Confirm, codeField(codeName, codeHint, true))
	}
	return f
}

// alreadyDone is what a form's check returns if there is nothing to do. The user is sent to the path.
type alreadyDone struct{ path, notice string }

func (d *alreadyDone) Error() string { return d.notice }

// submit sends the page's form. If that is refused, the page comes back with the reasons.
func (v *visit) submit(shown *page) (*page, error) {
	f := shown.Form
	f.refill(v.typed)
	var next *page
	authority, err := v.authorise(f)
	if err == nil {
		next, err = f.send(authority)
	}
	if done, ok := errors.AsType[*alreadyDone](err); ok {
		v.redirect(done.path, done.notice)
		return nil, nil
	} else if err == nil {
		return next, nil
	}
	var refused refusal.Error
	refused, shown.status = v.explain(err)
	if refused.Code == refusal.KeyReused {
		f.Key = ""
		refused.Message = "This form was already saved once, with other answers. " +
			"Send it again only if you mean to make a further change."
	}
	f.showProblems(refused)
	return shown, nil
}

func (v *visit) authorise(f *form) (authority write.Authority, err error) {
	if subtle.ConstantTimeCompare([]byte(v.typed.Get(csrfName)), []byte(v.csrfToken())) != 1 {
		return authority, refusal.New(refusal.CSRF,
			"This page was out of date, so nothing was done. Check that cookies are allowed, and send it again.")
	}
	if v.caller == nil {
		err = v.Limiter.Stranger(f.bucket, v.Client(v.r))
	} else {
		err = v.Limiter.Session(f.bucket, v.caller)
	}
	if err == nil {
		err = v.validate(f)
	}
	if err != nil || f.stepUp == nil {
		return authority, err
	}
	token, err := v.stepUp(*f.stepUp)
	return write.Authority{StepUp: token, IdempotencyKey: v.typed.Get(keyName)}, err
}

// validate gives a form's problems all at once.
func (v *visit) validate(f *form) error {
	var problems []refusal.Problem
	if f.check != nil {
		err := f.check()
		problems = refusal.Of(err).Details.Problems
		if err != nil && (problems == nil || refusal.Of(err).Code != refusal.Invalid) {
			return err
		}
	}
	for _, empty := range f.missing(v.typed) {
		if !slices.ContainsFunc(problems, func(p refusal.Problem) bool { return p.Field == empty.Field }) {
			problems = append(problems, empty)
		}
	}
	return refusal.Problems(problems...)
}

func (v *visit) stepUp(req api.StepUp) (string, error) {
	if err := v.Limiter.Session(web.StepUps, v.caller); err != nil {
		return "", err
	}
	proof, err := v.stepUpProof()
	if err != nil {
		return "", err
	}
	req.Password, req.Code, req.Proof = v.typed.Get(passwordName), v.typed.Get(codeName), proof
	token, err := v.Guard.StepUp(v.ctx, v.caller, req)
	switch refusal.Of(err).Code {
	case refusal.BadCredentials:
		err = about(passwordName, err)
	case refusal.CodeUsed:
		err = about(codeName, err)
	}
	if err == nil {
		v.noteRecoveryCode(v.caller, req.Code)
	}
	return token.Token, err
}

// about attaches a refusal to the named field, so that the form shows it there.
func about(name string, err error) error {
	refused := refusal.Of(err)
	refused.Details.Problems = []refusal.Problem{{Field: name, Message: refused.Message}}
	return &refused
}
