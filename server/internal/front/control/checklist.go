package control

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An Item is one line of the onboarding checklist.
type Item struct {
	Item   string `json:"item"`
	Result string `json:"result" enum:"pass,fail,note" doc:"A note is something that a firm can do without."`
	Advice string `json:"advice,omitzero"`
}

// The results of an [Item].
const (
	Pass = "pass"
	Fail = "fail"
	Note = "note"
)

func item(name string, met bool, otherwise, advice string) Item {
	if met {
		return Item{Item: name, Result: Pass}
	}
	return Item{name, otherwise, advice}
}

// staleCheck is the age at which a daily check has been missed.
const staleCheck = 48 * time.Hour

func (p *Plane) checklist(ctx context.Context, slug string) (items []Item, err error) {
	err = p.read(ctx, slug, func(tx *store.Tx) error {
		t, err := p.describe(tx)
		if err != nil {
			return err
		}
		people, err1 := p.peopleItems(tx)
		log, err2 := p.logItems(tx, t)
		items = slices.Concat([]Item{
			item("The firm is active", t.Status == store.Active, Fail, "It is "+string(t.Status)+"."),
			item("Its jurisdictions are set", len(t.Jurisdictions) > 0, Fail,
				"Any is permitted. Name them with tenant gates."),
		}, people, log)
		return errors.Join(err1, err2)
	})
	return items, err
}

func (p *Plane) peopleItems(tx *store.Tx) ([]Item, error) {
	var admin, officer bool
	err1 := tx.QueryRow(`SELECT coalesce(bool_or(record ->> 'role' = $1), false), coalesce(bool_or(record ->> 'role' = $2), false)
		FROM users u JOIN credentials c ON c.user_id = u.id WHERE status = $3 AND totp_sealed IS NOT NULL`,
		record.Admin, record.Officer, record.Active).Scan(&admin, &officer)
	credentials, err2 := auth.Credentials(tx)
	live := slices.ContainsFunc(credentials, func(c auth.Credential) bool {
		return c.Environment == p.Writer.Guard.Environment && c.ExpiresAt.After(p.Writer.Store.Now())
	})
	return []Item{
		item("An admin can sign in", admin, Fail, "None has accepted an invitation. Send another with tenant recover."),
		item("A compliance officer can sign in", officer, Note, "None can yet. The firm's admin invites them."),
		item("It has an API credential for this environment", live, Note,
			"It has none. Only a program that reads its records needs one."),
	}, errors.Join(err1, err2)
}

func (p *Plane) logItems(tx *store.Tx, t Tenant) ([]Item, error) {
	var founded bool
	err1 := tx.QueryRow(`SELECT EXISTS (SELECT FROM audit_events WHERE seq = 0 AND action = $1)`,
		evidence.ActionTenantCreated).Scan(&founded)
	status, gates, err2 := tx.LoggedTerms()
	set := store.Gates{Withheld: store.Except(t.Capabilities), Jurisdictions: t.Jurisdictions}
	key, noKey := tx.Key()
	if noKey == nil {
		_, noKey = p.Writer.Store.Keys.Signer(key)
	}
	checked := t.CheckedAt != nil && p.Writer.Store.Now().Sub(*t.CheckedAt) < staleCheck
	return []Item{
		item("Its log begins with its creation", founded, Fail, "Entry 0 is missing or changed. Run check."),
		item("Its log's head is genuine", t.Fault == "", Fail, t.Fault),
		item("Its log accounts for its status and gates", status == t.Status && gates.Facts() == set.Facts(), Fail,
			"By its log it is "+string(status)+
				", with capabilities "+gates.Facts().Capabilities+" and jurisdictions "+gates.Facts().Jurisdictions+"."),
		item("This server holds its signing key", noKey == nil, Fail,
			"Restore the key folder, or share it with this server."),
		item("It passed an integrity check in the last two days",
			checked && t.Incident == "", Fail, cmp.Or(t.Incident, "Run check.")),
	}, errors.Join(err1, err2)
}
