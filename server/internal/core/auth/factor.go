package auth

import (
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A factor is a passkey, or an identity at the firm's provider, that proves who one user is.
type factor struct {
	id, user       uuid.UUID
	kind           api.DeviceKind
	provider, name string
	// lookup is a MAC of what names it outside. content is a passkey's public half.
	lookup, content []byte
}

var errNoFactor = errors.New("no such factor")

func (f *factor) context() string { return fmt.Sprintf("factor %s %s %x", f.id, f.user, f.lookup) }

// addFactor stores a new factor of the caller's, and logs that.
func (g *Guard) addFactor(tx *store.LogTx, c *Caller, f *factor, action string, how record.Access) error {
	f.id, f.user = uuid.Must(uuid.NewV7()), c.ID
	added, err := tx.Exec(`INSERT INTO factors VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $10)
		ON CONFLICT DO NOTHING`,
		c.Tenant, f.id, c.ID, store.Null(c.ARID), f.kind, f.provider, f.lookup,
		g.Store.Keys.Seal(f.context(), f.content), f.name, tx.Now())
	if err != nil {
		return err
	} else if added == 0 {
		return refusal.New(refusal.IllegalTransition, "%s already belongs to an account at this firm.", f.name)
	}
	how.Changed = f.id.String()
	_, err = tx.Append(store.AccessEntry(action, c.Author, record.Facts{}).With(how))
	return err
}

// factors returns and locks those that meet a condition. One that this server did not seal
// for its user is left out, and its id is among the foreign.
func (g *Guard) factors(tx *store.Tx, condition string, args ...any) (found []factor, foreign []uuid.UUID, err error) {
	var f factor
	var sealed []byte
	rows := tx.Query(`SELECT id, user_id, lookup, sealed FROM factors WHERE `+condition+` FOR UPDATE`, args...)
	_, err = pgx.ForEachRow(rows, []any{&f.id, &f.user, &f.lookup, &sealed}, func() (err error) {
		if f.content, err = g.Store.Keys.Unseal(f.context(), sealed); err == nil {
			found = append(found, f)
		} else {
			foreign = append(foreign, f.id)
		}
		return nil
	})
	return found, foreign, err
}

func (g *Guard) findFactor(tx *store.Tx, lookup []byte) (factor, error) {
	found, _, err := g.factors(tx, `lookup = $1`, lookup)
	if err != nil {
		return factor{}, err
	} else if found == nil {
		return factor{}, errNoFactor
	}
	return found[0], nil
}

// revokeFactor is [Revoke] for a passkey or an identity. It also ends its owner's other sessions.
func revokeFactor(tx *store.LogTx, c *Caller, kind api.DeviceKind, id uuid.UUID) (none store.Draft, err error) {
	var owner uuid.UUID
	err = tx.QueryRow(`DELETE FROM factors WHERE id = $1 AND kind = $2 AND ($3 OR user_id = $4) RETURNING user_id`,
		id, kind, c.Role == record.Admin, c.ID).Scan(&owner)
	if errors.Is(err, pgx.ErrNoRows) {
		return none, refusal.New(refusal.NotFound, "There is no such passkey or linked identity.")
	} else if err != nil {
		return none, err
	}
	if err := keepAWayIn(tx, c); err != nil {
		return none, err
	}
	draft := store.AccessEntry(kind.RevokeAction(), c.Author, record.Facts{SubjectID: owner})
	return draft.With(record.Access{Changed: id.String()}), EndSessions(tx, owner, c.SessionID)
}

// keepAWayIn refuses a change that has left the caller nothing to sign in with.
func keepAWayIn(tx *store.LogTx, c *Caller) error {
	ways, err := waysOf(tx.Tx, c)
	if err == nil && c.Passwordless && !ways.HasPasskey && !ways.Linked {
		return refusal.New(refusal.IllegalTransition,
			"You have no password, so that would leave you no way to sign in. Add a passkey first.")
	}
	return err
}

// withdrawForeign deletes the factors, and the policy, that were sealed under another master key.
func (g *Guard) withdrawForeign(tx *store.Tx) error {
	_, foreign, err := g.factors(tx, `true`)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM factors WHERE id = ANY ($1)`, foreign); err != nil {
		return err
	}
	p, err := policyOf(tx)
	if err != nil {
		return err
	}
	if _, err := g.Store.Keys.Unseal(p.context(), p.sealedSecret); err == nil {
		return nil
	}
	_, err = tx.Exec(`DELETE FROM sign_in_policies`)
	return err
}
