package portal

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

var toAccount = link{Label: "Your account", Href: accountPath}

func account(v *visit) (*page, error) {
	r, err1 := v.Get(v.ctx, v.caller, record.Profiles, v.caller.ID)
	sessions, err2 := v.Guard.Devices(v.ctx, v.caller, api.Sessions)
	codesLeft, err3 := v.Guard.RecoveryCodesLeft(v.ctx, v.caller)
	warnings, err4 := v.handOvers("")
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	profile := v.describe("Profile", slices.DeleteFunc(record.Values(r), func(f record.Value) bool { return f.ReadOnly }))
	profile.Links = v.actions(record.Profiles, r)

	authenticator := value{
		Text: "Not set up", Tone: "plain",
		Note: "To add one, ask an admin at your principal to reset your authenticator.",
	}
	if v.caller.HasTOTP {
		authenticator = value{
			Text: "In use", Tone: "good",
			Note: "If you lose it, use a recovery code, and ask an admin at your principal to reset it.",
		}
	}
	security := section{Title: "Security",
		Links: []link{{Label: "Change your password", Href: accountPath + "/password"}}, Facts: []fact{
			{"Firm, for signing in", value{Text: v.caller.Slug, Code: true}}, {"Authenticator", authenticator},
		}}
	if v.caller.HasTOTP {
		security.Facts = append(security.Facts, fact{"Recovery codes left", value{Text: strconv.Itoa(codesLeft)}})
		security.Links = append(security.Links, link{Label: "Make new recovery codes", Href: recoveryPath})
	}

	factors, err := v.factors()
	if err != nil {
		return nil, err
	}
	if v.caller.Passwordless {
		security.Links, security.Facts = nil, security.Facts[:1]
	}

	t := tableOf("Browser", "Signed in", "Last used", "Session")
	for _, s := range sessions {
		end := value{Text: "End this session", Href: accountPath + "/sessions/" + s.ID.String()}
		if s.Current {
			end = value{Text: "This one", Tone: "busy"}
		}
		t.add(browser(s), value{Text: day.Clock(s.Since.Time())}, value{Text: day.Clock(s.LastSeen.Time())}, end)
	}
	return &page{
		Title: toAccount.Label, Sections: slices.Concat(warnings, []section{profile, security}, factors),
		After: []section{{Title: "Where you are signed in", Table: t}},
	}, nil
}

// The first match wins, and the order matters: Edge's user agent also names
// Chrome and Safari, and Android's names Linux.
var (
	browsers = []option{
		{"Edg", "Edge"}, {"Firefox/", "Firefox"}, {"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"},
	}
	systems = []option{
		{"iPhone", "iPhone"}, {"iPad", "iPad"}, {"Android", "Android"},
		{"Windows", "Windows"}, {"Mac OS", "macOS"}, {"Linux", "Linux"},
	}
)

// browser names a session as its user would know it.
func browser(session api.Device) value {
	address, agent, _ := strings.Cut(session.Name, " · ")
	var words []string
	for _, known := range [][]option{browsers, systems} {
		if i := slices.IndexFunc(known, func(o option) bool { return strings.Contains(agent, o.Value) }); i >= 0 {
			words = append(words, known[i].Label)
		}
	}
	return value{Text: cmp.Or(strings.Join(words, " on "), excerpt(agent), "Unknown"), Note: "From " + address}
}

func changePassword(v *visit) (*page, error) {
	f := v.writing("Change the password", accountPath, newPasswordFields()...)
	f.Confirm[0].Label, f.check, f.passwordOnly = "Your present password", v.passwordsAgree, true
	f.send = func(authority write.Authority) (*page, error) {
		err := v.ChangePassword(v.ctx, v.caller, authority.StepUp, api.PasswordChange{
			Current: v.typed.Get(passwordName), New: v.typed.Get("password"),
		})
		if err == nil {
			v.redirect(accountPath, "Your password is changed, and your other sessions have ended.")
		}
		return nil, err
	}
	return &page{Title: "Change your password", Lead: "This signs you out everywhere else.", Back: toAccount, Form: f}, nil
}

func endSession(v *visit) (*page, error) {
	sessions, err := v.Guard.Devices(v.ctx, v.caller, api.Sessions)
	i := slices.IndexFunc(sessions, func(s api.Device) bool { return s.ID == v.id() })
	if i < 0 {
		return nil, cmp.Or[error](err, refusal.New(refusal.NotFound, "There is no such session. It may have ended already."))
	}
	f := v.writing("End the session", accountPath)
	f.send = func(authority write.Authority) (*page, error) {
		err := v.Revoke(v.ctx, v.caller, authority.StepUp, api.Sessions, v.id())
		if err == nil {
			v.redirect(accountPath, "That session has ended.")
		}
		return nil, err
	}
	about := section{Facts: []fact{
		{"Browser", browser(sessions[i])}, {"Last used", value{Text: day.Clock(sessions[i].LastSeen.Time())}},
	}}
	return &page{
		Title: "End a session", Lead: "If you do not recognise it, change your password too.",
		Back: toAccount, Sections: []section{about}, Form: f,
	}, nil
}
