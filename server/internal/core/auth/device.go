package auth

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (g *Guard) enrol(tx *store.LogTx, c *Caller, name string) (*api.Replica, error) {
	credential, hash := g.newSecret("replica", c.Tenant)
	replica := &api.Replica{ID: uuid.Must(uuid.NewV7()), Credential: credential}
	_, err := tx.Exec(`INSERT INTO replicas VALUES ($1, $2, $3, NULL, $4, $5, $6, $6)`,
		c.Tenant, replica.ID, c.ID, hash, name, g.Store.Now())
	if err == nil {
		// By id: a laptop's name often holds its owner's, which must stay erasable.
		_, err = tx.Append(store.AccessEntry(record.ActionEnrolReplica, c.Author, record.Facts{Replica: replica.ID.String()}))
	}
	return replica, err
}

// Replica returns the id of the caller's replica with the given credential. A
// cookie alone, which a browser can lose, cannot start a full copy.
func (g *Guard) Replica(ctx context.Context, c *Caller, credential string) (id uuid.UUID, err error) {
	if err := c.gates.Allow(store.Sync); err != nil {
		return id, err
	}
	err = g.Store.Run(ctx, c.Scope(), func(tx *store.Tx) error {
		var revoked bool
		err := tx.QueryRow(`UPDATE replicas SET last_seen_at = $3
			WHERE secret_hash = $1 AND user_id = $2 RETURNING id, revoked`,
			g.hashSecret("replica", credential), c.ID, g.Store.Now()).Scan(&id, &revoked)
		switch {
		case errors.Is(err, pgx.ErrNoRows):
			return refusal.New(refusal.ReplicaRequired,
				"Syncing needs the credential of a replica that you enrolled when you signed in.")
		case revoked:
			return refusal.New(refusal.ReplicaRevoked, "The firm has revoked this replica.")
		}
		return err
	})
	return id, err
}

// Devices lists the caller's devices of a kind, newest first; or, for an admin, everyone's.
func (g *Guard) Devices(ctx context.Context, c *Caller, kind api.DeviceKind) (devices []api.Device, err error) {
	err = g.Store.Run(ctx, c.Scope(), func(tx *store.Tx) error {
		source := `SELECT id, user_id, name, created_at, last_seen_at, revoked FROM replicas WHERE true`
		args := []any{c.Role == record.Admin, c.ID}
		switch kind {
		case api.Passkeys, api.Identities:
			source = `SELECT id, user_id, name, created_at, last_seen_at, false FROM factors WHERE kind = $3`
			args = append(args, kind)
		case api.Sessions:
			now := g.Store.Now()
			source = `SELECT id, user_id, client, created_at, last_seen_at, false
				FROM sessions WHERE last_seen_at > $3 AND created_at > $4`
			args = append(args, now.Add(-SessionIdle), now.Add(-SessionMax))
		}
		rows := tx.Query(source+` AND ($1 OR user_id = $2) ORDER BY id DESC`, args...)
		devices, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (d api.Device, err error) {
			var since, lastSeen time.Time
			err = row.Scan(&d.ID, &d.UserID, &d.Name, &since, &lastSeen, &d.Revoked)
			d.Since, d.LastSeen, d.Current = record.At(since), record.At(lastSeen), d.ID == c.SessionID
			return d, err
		})
		return err
	})
	return devices, err
}

// Revoke ends one of the devices that [Guard.Devices] would list, and returns the entry to log.
func Revoke(tx *store.LogTx, c *Caller, kind api.DeviceKind, id uuid.UUID) (store.Draft, error) {
	sql, facts := `DELETE FROM sessions`, record.Facts{}
	switch kind {
	case api.Passkeys, api.Identities:
		return revokeFactor(tx, c, kind, id)
	case api.Replicas:
		sql, facts.Replica = `UPDATE replicas SET revoked = true`, id.String()
	}
	err := tx.QueryRow(sql+` WHERE id = $1 AND ($2 OR user_id = $3) RETURNING user_id`,
		id, c.Role == record.Admin, c.ID).Scan(&facts.SubjectID)
	if errors.Is(err, pgx.ErrNoRows) {
		err = refusal.New(refusal.NotFound, "There is no such session or replica.")
	}
	return store.AccessEntry(kind.RevokeAction(), c.Author, facts), err
}
