package history

import (
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A person is a user of the firm, and their session as the story stands.
type person struct {
	user    record.User
	profile record.Profile
	client  auth.Client
	// irn is a member of staff's individual reference number.
	irn string
	// listed gives them credentials. Hashing a password is slow, so most have none.
	listed  bool
	account app.Account

	caller     *auth.Caller
	signedInOn day.Date
	stepUp     api.Token
	// laptop is nil unless they countersign their acts.
	laptop *laptop
}

// list gives the person credentials, and a place among the demo's accounts.
func (p *plan) list(who *person) *person {
	who.listed, p.listed = true, append(p.listed, who)
	return who
}

// invite has the admin invite someone, who does not answer.
func (s *script) invite(who *person) {
	s.add(func(st *stage) error { return st.invite(s.admin, who) })
}

// enrol has the admin invite someone, who accepts.
func (s *script) enrol(who *person) {
	s.add(func(st *stage) error {
		if s.ar != nil {
			who.user.ARID = s.ar.ID
		}
		if err := st.invite(s.admin, who); err != nil {
			return err
		}
		return st.settle(who)
	})
}

func (st *stage) invite(admin, who *person) (err error) {
	by, token := auth.SystemCaller(st.tenant), ""
	if who != admin {
		if token, err = st.authorise(admin, record.Users.Action(record.Invite), uuid.Nil); err != nil {
			return err
		}
		by = admin.caller
	}
	invitation := write.Inviting(&who.user, &who.profile)
	if who.listed {
		who.account, err = st.AddAccount(st.ctx, st.tx, by, token, invitation)
		who.user.ID = who.account.ID
		return err
	}
	invited, err := st.Enrol(st.tx, by, write.Authority{StepUp: token}, invitation)
	if err == nil {
		who.user.Meta = *invited.Record.Base()
	}
	return err
}

// settle makes an invited person ready to act, accepting for them if they have yet to.
func (st *stage) settle(who *person) error {
	who.caller = &auth.Caller{Tenant: st.tenant, Author: store.Author{
		Actor: who.user.Actor(who.profile.Name), IP: who.client.IP, UserAgent: who.client.UserAgent,
	}}
	if !who.listed {
		if err := st.Activate(st.tx, who.caller); err != nil {
			return err
		}
	}
	user, err := record.Get[*record.User](st.tx, who.user.ID)
	if err == nil {
		who.user, who.caller.Actor = *user, user.Actor(who.profile.Name)
	}
	return err
}

// signIn starts the person's session for the day, unless they have one. Now and then they mistype first.
func (st *stage) signIn(who *person) error {
	if st.busy != who {
		st.pause(st.lull)
	}
	st.busy = who
	today := day.Of(st.tx.Now())
	if who.signedInOn == today {
		return nil
	}
	who.caller.SessionID = uuid.Nil
	if st.rand.IntN(60) == 0 {
		if err := st.log(who, record.ActionSignInFailed, record.Facts{Refusal: string(refusal.BadCredentials)}); err != nil {
			return err
		}
	}
	who.caller.SessionID, who.signedInOn, who.stepUp = uuid.Must(uuid.NewV7()), today, api.Token{}
	return st.log(who, record.ActionSignIn, record.Facts{})
}

func (st *stage) log(who *person, action string, facts record.Facts) error {
	_, err := st.tx.Append(store.AccessEntry(action, who.caller.Author, facts))
	st.pause(30 * time.Second)
	return err
}

// authorise returns a step-up token for the action: one of its own if it is
// terminal, or else the person's last, while that has time to run.
func (st *stage) authorise(who *person, action *record.Action, subject uuid.UUID) (token string, err error) {
	if err := st.signIn(who); err != nil {
		return "", err
	}
	if action.Verb != record.Import {
		st.pause(time.Minute)
	}
	defer st.pause(2 * time.Second)
	if action.Terminal {
		once, err := st.Guard.Issue(st.tx, who.caller, action.Name(), subject)
		return once.Token, err
	}
	if who.stepUp.ExpiresAt.Time().Sub(st.tx.Now()) < 30*time.Second {
		who.stepUp, err = st.Guard.Issue(st.tx, who.caller, "", uuid.Nil)
	}
	return who.stepUp.Token, err
}
