package portal

import (
	"cmp"
	"fmt"
	"unicode/utf8"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const recoveryPath = accountPath + "/recovery-codes"

func codesToSave(codes []string) section {
	return section{Title: "Save your recovery codes now", Tone: "warn", Codes: codes,
		Text: "They are shown only this once. If you lose your authenticator, " +
			"each stands in for one of its codes. Print them, or keep them in a password manager."}
}

func newRecoveryCodes(v *visit) (*page, error) {
	if !v.caller.HasTOTP {
		return nil, errNoPage
	}
	f := v.writing("Make new codes", accountPath)
	f.send = func(authority write.Authority) (*page, error) {
		codes, err := v.NewRecoveryCodes(v.ctx, v.caller, authority.StepUp)
		return &page{Title: "Your new recovery codes", Back: toAccount, Sections: []section{codesToSave(codes)}}, err
	}
	return &page{
		Title: "Make new recovery codes", Lead: "Any that you have now will stop working.", Back: toAccount, Form: f,
	}, nil
}

// noteRecoveryCode has the next page say so, if the code that was just accepted was a recovery code.
func (v *visit) noteRecoveryCode(user *auth.Caller, code string) {
	const authenticatorDigits = 6
	if !user.HasTOTP || utf8.RuneCountInString(cell.Fold(code)) <= authenticatorDigits {
		return
	}
	v.notice = "You used a recovery code. "
	// The code is spent, so a fault in counting must not stop what it was spent on.
	if left, err := v.Guard.RecoveryCodesLeft(v.ctx, user); err == nil {
		v.notice += "You have " + evidence.Count(left, "code", "codes") + " left. "
	}
	v.notice += "You can make new ones in Your account."
}

// handOvers warns of each link to the caller's account that was given to someone else, since a day.
// It cannot be dismissed, for whoever used the link could do that too.
func (v *visit) handOvers(since day.Date) (warnings []section, err error) {
	const most = 5
	filter := store.LogFilter{Subject: v.caller.ID, Action: record.ActionHandOverLink}
	items, err := v.Entries(v.ctx, v.caller, filter, most)
	for _, item := range items {
		_, facts, _ := contents(item)
		what := "set up a new authenticator"
		if facts.Action == record.Users.Action(record.ResetPassword).Name() {
			what = "set your password"
		}
		if item.At.Date() >= since {
			warnings = append(warnings, section{Title: "Someone else was given a link to your account", Tone: "warn",
				Text: fmt.Sprintf("On %s, %s was given a link to %s. %s If you did not ask for it, or it was not you "+
					"who used it, change your password, read the audit trail, and tell your principal in writing.",
					day.Clock(item.At.Time()), cmp.Or(item.ActorName, "the server's operator"), what, facts.Reason)})
		}
	}
	return warnings, err
}
