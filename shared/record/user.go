package record

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A User is an account's role and standing. Who holds it is in the [Profile] with
// the same id, which can be erased while this stays.
type User struct {
	Meta
	Role          Role      `json:"role" enum:"principal-admin,principal-compliance-officer,ar-user,fca-auditor"`
	Preset        Preset    `json:"preset,omitzero" enum:"manager,read-only" doc:"Narrows what an officer may write."`
	Grants        []string  `json:"grants,omitempty" maxItems:"100" doc:"Further actions that this user may take."`
	ExpiresOn     day.Date  `json:"expiresOn,omitzero" label:"Access ends after" doc:"An auditor always has one."`
	LineManagerID uuid.UUID `json:"lineManagerId,omitzero" label:"Line manager" ref:"user"`
	InvitedAs     Role      `json:"invitedAs,omitzero" enum:"principal-admin" readOnly:"true" doc:"A role that the user has been invited to take."`
}

// The further states of a user, who is otherwise [Active] or [Suspended].
const (
	Invited    Status = "invited"
	OffBoarded Status = "off-boarded"
)

// The verbs of the flows around an account.
const (
	Invite           = "invite"
	Reinvite         = "reinvite"
	RevokeInvitation = "revoke-invitation"
	Promote          = "invite-as-admin"
	AcceptInvitation = "accept-invitation"
	ResetTOTP        = "reset-authenticator"
	ResetPassword    = "reset-password"
	Suspend          = "suspend"
	OffBoard         = "off-board"
	Erase            = "erase"
)

const userFields = "preset grants expiresOn lineManagerId"

var employed = in(Invited, Active, Suspended)

// Users are the firm's accounts.
var Users = declare[User](Kind{
	Name: "user", Route: "users", Label: "User", Plural: "Users",
	Group: FirmGroup, Readers: FirmWide,
	Statuses: in(Invited, Active, Suspended, OffBoarded), Columns: names("role status arId"),
	Outline: names("expiresOn"),
	Final:   finalIn(OffBoarded), Check: typed((*User).check), Due: due((*User).due),
	Actions: []Action{
		{Verb: Invite, Label: "Invite a user", Done: "Invited", By: Roles{Admin, System}, Makes: true, To: Invited,
			Indirect: true,
			Sets:     names("role arId", userFields)},
		{Verb: AcceptInvitation, Label: "Accept", Done: "Invitation accepted", By: everyone, Own: true,
			From: in(Invited, Active), To: Active,
			Indirect: true, Do: do(acceptInvitation)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin, From: employed, Sets: names("role", userFields),
			Do: do(changeUser)},
		{Verb: Reinvite, Label: "Resend the invitation", Done: "Invitation sent again", By: Roles{Admin, System},
			From: in(Invited, Active), Unless: unless(notInvited)},
		{Verb: RevokeInvitation, Label: "Revoke the invitation", Done: "Invitation revoked", By: admin,
			From: in(Invited, Active), Unless: unless(notInvited),
			Do: do(revokeInvitation)},
		{Verb: Promote, Label: "Invite to be an admin", Done: "Invited to be an admin", By: admin, From: in(Active),
			Unless: unless(notPromotable), Do: do(promote)},
		{Verb: ResetTOTP, Label: "Reset the authenticator", Done: "Authenticator reset", By: Roles{Admin, System},
			From:  in(Active),
			Takes: names("reason"), Needs: names("reason")},
		{Verb: ResetPassword, Label: "Send a password reset", Done: "Password reset sent", By: Roles{Admin, System},
			From: in(Active)},
		{Verb: Suspend, Label: "Suspend", Done: "Suspended", By: admin, From: in(Active), To: Suspended,
			Takes: names("reason"), Do: do(keepAnAdmin)},
		{Verb: "reinstate", Label: "Reinstate", Done: "Reinstated", By: admin, From: in(Suspended), To: Active,
			Takes: names("reason")},
		{Verb: OffBoard, Label: "Off-board", Done: "Off-boarded", By: admin, From: employed, To: OffBoarded,
			Takes: names("reason"), Do: do(keepAnAdmin)},
		{Verb: StandIn, Label: "Stand in for a person", Done: "Made so that a person's name can be erased", By: system,
			Makes: true, To: OffBoarded, Indirect: true, Since: SecondEdition, Sets: names("role"), Then: eraseProfile},
	},
})

// Title implements [Record]. A reader wants the profile's name instead, where there is one.
func (u *User) Title() string { return Label(u.Role) }

// Actor returns the user as the taker of actions.
func (u *User) Actor(name string) Actor {
	return Actor{ID: u.ID, Name: name, Role: u.Role, ARID: u.ARID, Preset: u.Preset, Grants: u.Grants}
}

// Barred says why the user may not use the firm's server now, or returns "".
func (u *User) Barred(firm *Firm, now time.Time) string {
	switch {
	case u.Status != Active:
		return "This account is " + lower(u.Status) + "."
	case u.ExpiresOn != "" && day.Of(now) > u.ExpiresOn:
		return "This account's access ended after " + u.ExpiresOn.Long() + "."
	case u.Role == Auditor && !firm.AuditorAccess:
		return "The firm has not turned auditors' access on."
	}
	return ""
}

// NeedsTOTP reports whether the user must have an authenticator.
func (u *User) NeedsTOTP(firm *Firm) bool { return u.Role != ARUser || firm.ARUsersNeedTOTP }

func (u *User) due(Books) Deadline {
	if u.Status != Active {
		return Deadline{}
	}
	return Deadline{"Access ends", u.ExpiresOn}
}

func (u *User) check() error {
	switch {
	case (u.Role == ARUser) != (u.ARID != uuid.Nil) && u.Status != OffBoarded:
		return refusal.Field("arId", "An AR user belongs to one AR, and no other user does.")
	case u.Role == Auditor && u.ExpiresOn == "":
		return refusal.Field("expiresOn", "An auditor's access needs an end date.")
	case u.Role == Admin && u.ExpiresOn != "":
		return refusal.Field("expiresOn", "An admin's access has no end date, so that the firm is never left without one.")
	case u.Preset != "" && u.Role != Officer:
		return refusal.Field("preset", "Only a compliance officer has a preset.")
	case u.LineManagerID == u.ID:
		return refusal.Field("lineManagerId", "A user cannot be their own line manager.")
	}
	for _, name := range u.Grants {
		if action := Named(name); action == nil || !action.GrantableTo(u.Role) {
			return refusal.Field("grants", "%q cannot be granted to this role.", name)
		}
	}
	return nil
}

// changeUser allows the one change of role that gives up power. Any other takes an invitation.
func changeUser(u *User, c *Change) error {
	old := c.Before.(*User).Role
	if u.Role == old {
		return nil
	}
	if old != Admin || u.Role != Officer {
		return refusal.New(refusal.IllegalTransition,
			"Only an admin's role can be changed, to compliance officer. Any other role takes an invitation.")
	}
	c.Facts.OldRole, c.Facts.NewRole = old, u.Role
	return keepAnAdmin(u, c)
}

func keepAnAdmin(u *User, c *Change) error {
	users, err := List[*User](c.Records, uuid.Nil)
	another := func(other *User) bool { return other.ID != u.ID && other.Role == Admin && other.Status == Active }
	if err == nil && !slices.ContainsFunc(users, another) {
		return refusal.New(refusal.IllegalTransition, "This is the firm's last admin. Make another first.")
	}
	return err
}

func notInvited(u *User, _ time.Time) string {
	if u.Status != Invited && u.InvitedAs == "" {
		return "This user has no invitation outstanding."
	}
	return ""
}

func notPromotable(u *User, _ time.Time) string {
	if u.Role != Officer || u.InvitedAs != "" {
		return "Only a compliance officer with no invitation outstanding can be invited to be an admin."
	}
	return ""
}

func promote(u *User, _ *Change) error {
	u.InvitedAs = Admin
	return nil
}

func revokeInvitation(u *User, _ *Change) error {
	u.InvitedAs = ""
	return nil
}

func acceptInvitation(u *User, c *Change) error {
	if u.InvitedAs != "" {
		c.Facts.OldRole, c.Facts.NewRole = u.Role, u.InvitedAs
		u.Role, u.InvitedAs, u.Preset, u.Grants, u.ExpiresOn = u.InvitedAs, "", "", nil, ""
	}
	return nil
}
