package record

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// RequireSecondSigner is the verb by which a firm says which terminal actions take two people.
const RequireSecondSigner = "require-second-signer"

// accessVerbs are those that give someone the use of an account, or make it an admin's.
var accessVerbs = []string{Reinvite, Promote, ResetTOTP, ResetPassword, "reinstate"}

// NeedsTwo reports whether the firm takes the action, on a record as it stands, only on another
// person's [Proposal]. While any action does, so does changing that rule, and giving anyone the
// use of an approver's account: otherwise one admin could supply their own second signer.
func (f *Firm) NeedsTwo(a *Action, subject Record) bool {
	if len(f.SecondSigner) == 0 {
		return false
	}
	if user, ok := subject.(*User); ok && slices.Contains(accessVerbs, a.Verb) {
		return a.Verb == Promote || f.IsApprover(user)
	}
	return a.Verb == RequireSecondSigner || slices.Contains(f.SecondSigner, a.Name())
}

// CouldNeedTwo reports whether any firm could have [Firm.NeedsTwo] hold for the action.
func (a *Action) CouldNeedTwo() bool {
	return a.Terminal || a.kind.Name == "user" && slices.Contains(accessVerbs, a.Verb)
}

// IsApprover reports whether a user's role, or one that they are invited to, could approve something that takes two.
func (f *Firm) IsApprover(u *User) bool {
	return slices.ContainsFunc(f.SecondSigner, func(name string) bool {
		action := Named(name)
		return u.Role == Admin || u.InvitedAs == Admin || action != nil && action.By.Has(u.Role)
	})
}

// CanSign reports whether a user could propose or approve an action now.
func (u *User) CanSign(a *Action, now time.Time) bool {
	return u.Actor("").May(a) && u.Barred(&Firm{}, now) == ""
}

// requireSecondSigner refuses a rule that the firm lacks the people to follow, or to undo.
func requireSecondSigner(f *Firm, c *Change) error {
	f.SecondSigner = slices.Compact(slices.Sorted(slices.Values(f.SecondSigner)))
	was := c.Before.(*Firm).SecondSigner
	if slices.Equal(f.SecondSigner, was) {
		return refusal.Field("secondSigner", "That is the rule already.")
	}
	users, err := List[*User](c.Records, uuid.Nil)
	if err != nil {
		return err
	}
	for _, name := range f.SecondSigner {
		if Named(name) == nil || !Named(name).Terminal {
			return refusal.Field("secondSigner", "%.60q is not a terminal action.", name)
		}
		if slices.Contains(was, name) {
			continue
		}
		for _, action := range []*Action{KindOf(f).Action(RequireSecondSigner), Named(name)} {
			able := slices.DeleteFunc(slices.Clone(users), func(u *User) bool { return !u.CanSign(action, c.Now) })
			if len(able) < 2 {
				return refusal.Field("secondSigner", "The firm first needs two active users with the role %s, for “%s”.",
					Label(action.By[0]), Label(action.Name()))
			}
		}
	}
	return nil
}
