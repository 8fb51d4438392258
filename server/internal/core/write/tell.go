package write

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// BreachAlert is the purpose of the letter that says a significant breach is waiting. It has no link and no detail.
const BreachAlert api.Purpose = "breach-alert"

// tell lets those whom a write concerns know of it, where its own entry would not reach them in time, or at all.
func (w *Writer) tell(tx *store.LogTx, c *auth.Caller, done Result) error {
	switch r := done.Record.(type) {
	case *record.Breach:
		before, _ := done.before.(*record.Breach)
		if r.Severity == record.Significant && (before == nil || before.Severity != record.Significant) {
			return w.alertStaff(tx, c)
		}
	case *record.Proposal:
		if done.Action.Makes {
			return w.alertApprovers(tx, r)
		}
	case *record.User:
		if done.Link != "" && (done.Action.Verb == record.ResetPassword || done.Action.Verb == record.ResetTOTP) {
			return logHandOver(tx, c, r, done.Action)
		}
	case *record.Profile:
		if done.Action.Verb == record.Update && r.Name != done.before.Title() {
			return logRename(tx, c, r)
		}
	}
	return nil
}

func (w *Writer) alertStaff(tx *store.LogTx, c *auth.Caller) error {
	if w.QueueLetter == nil {
		return nil
	}
	if err := tx.Rescope(uuid.Nil); err != nil {
		return err
	}
	firm, err := record.Get[*record.Firm](tx, c.Tenant)
	if err != nil {
		return err
	}
	return w.PostToStaff(tx, Letter{Purpose: BreachAlert, Firm: firm.LegalName}, c.ID)
}

// PostToStaff queues a letter to each of the firm's active admins and officers, but the one given.
func (w *Writer) PostToStaff(tx *store.LogTx, letter Letter, except uuid.UUID) error {
	rows := tx.Query(`SELECT u.id, p.record ->> 'name', p.email FROM users u
		JOIN profiles p USING (id) JOIN credentials c ON c.user_id = u.id
		WHERE u.status = $1 AND u.record ->> 'role' IN ($2, $3) AND u.id <> $5
			AND coalesce(u.record ->> 'expiresOn', $4) >= $4 AND p.email IS NOT NULL`,
		record.Active, record.Admin, record.Officer, day.Of(tx.Now()), except)
	letters, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (Letter, error) {
		err := row.Scan(&letter.UserID, &letter.Name, &letter.Email)
		return letter, err
	})
	for i := 0; i < len(letters) && err == nil; i++ {
		err = w.QueueLetter(tx, letters[i])
	}
	return err
}

// logHandOver records that a link went to whoever asked for it, and not to its user.
func logHandOver(tx *store.LogTx, c *auth.Caller, user *record.User, action *record.Action) error {
	holder, err := auth.CallerFor(tx.Tx, user.ID, auth.Client{})
	if err != nil {
		return err
	}
	facts := record.Facts{Action: action.Name(), Reason: "The server sends no email."}
	if action.Verb == record.ResetPassword && !holder.HasTOTP {
		facts.Reason += " The account has no authenticator, so whoever holds the link can sign in as its user."
	}
	_, err = tx.Append(store.AccountEntry(record.ActionHandOverLink, c.Author, user, facts))
	return err
}

// logRename puts a change of name in the trail of the user's AR, which holds no profile.
// The entry has neither name, so that both can still be erased.
func logRename(tx *store.LogTx, c *auth.Caller, profile *record.Profile) error {
	user, err := record.Get[*record.User](tx, profile.ID)
	if refusal.Of(err).Code == refusal.NotFound || err == nil && user.ARID == uuid.Nil {
		return nil
	} else if err != nil {
		return err
	}
	_, err = tx.Append(store.AccountEntry(record.ActionRename, c.Author, user, record.Facts{}))
	return err
}
