package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/server/internal/upkeep/mail"
)

func (d *doctor) openKeys() (*keys.Ring, error) {
	instance := d.Server.Instance
	if instance == "" {
		instance, _ = os.Hostname() // With none, the key folder says that it needs a name.
	}
	return keys.Open(d.Server.Keys, instance)
}

func (d *doctor) tryKeys(ctx context.Context) error {
	if _, err := d.openKeys(); err != nil {
		return err
	}
	if err := d.tryPlace(ctx, d.Server.Keys); err != nil {
		return fmt.Errorf("%w: the server writes here whenever it signs", err)
	}
	info, err := os.Stat(d.Server.Keys)
	if err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		return note("Other accounts can look in it. Run: chmod 700 " + d.Server.Keys)
	}
	return err
}

// eachFirm makes the checks of the database that serve makes as it starts, and then visits each firm.
func (d *doctor) eachFirm(ctx context.Context, visit func(*store.Store, *store.Tx) error) error {
	ring, noKeys := d.openKeys()
	db, err := store.Open(ctx, d.Server.DatabaseURL, ring, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	if noKeys != nil {
		return note("It answers, but its firms cannot be checked without the key folder.")
	}
	tenants, err := db.Tenants(ctx)
	for i := 0; i < len(tenants) && err == nil; i++ {
		err = db.Snapshot(ctx, store.Firm(tenants[i]), func(tx *store.Tx) error { return visit(db, tx) })
	}
	return err
}

// tryDatabase looks for each firm's key, since a key folder and a database can each be sound and not belong together.
func (d *doctor) tryDatabase(ctx context.Context) error {
	return d.eachFirm(ctx, func(db *store.Store, tx *store.Tx) error {
		key, err := tx.Key()
		if err == nil {
			_, err = db.Keys.Signer(key)
		}
		if err != nil {
			return fmt.Errorf("a firm's log cannot be signed: %w: point --keys at this database's key folder", err)
		}
		return nil
	})
}

// providerTrials returns one for each firm that has single sign-on. If the database cannot
// be read there are none, and its own trial says why.
func (d *doctor) providerTrials(ctx context.Context) (trials []trial) {
	ctx, cancel := context.WithTimeout(ctx, trialTime)
	defer cancel()
	client := sso.New(d.Server.PublicURL, d.Server.SSOHosts, time.Now)
	_ = d.eachFirm(ctx, func(_ *store.Store, tx *store.Tx) error {
		var p sso.Provider
		err := tx.QueryRow(`SELECT slug, coalesce(issuer, '') FROM tenants LEFT JOIN sign_in_policies USING (tenant_id)
			WHERE tenant_id = $1`, tx.Scope.Tenant).Scan(&p.Firm, &p.Issuer)
		if p.Issuer != "" {
			trials = append(trials, trial{"Single sign-on of " + p.Firm, func(ctx context.Context) error {
				return client.Check(ctx, p)
			}})
		}
		return err
	})
	return trials
}

func (d *doctor) tryAttachments(ctx context.Context) error { return d.tryPlace(ctx, d.Server.Files) }

func (d *doctor) tryPlace(ctx context.Context, place string) error {
	files, err := objects.Open(place, objects.Erasable, d.Server.S3)
	if err != nil {
		return err
	}
	return objects.Try(ctx, files, objects.Erasable)
}

func (d *doctor) tryCopy(ctx context.Context) error {
	copied, err := durable.Open(nil, d.Server.Durable, d.Server.DefaultCopy(), d.Server.S3)
	if err == nil {
		err = copied.Try(ctx)
	}
	if err == nil && d.Server.Durable.Copy == "" {
		return note("It is beside the keys, and would be lost with them. Name another disk or a bucket in --copy.")
	}
	return err
}

func (d *doctor) tryMail(ctx context.Context) error {
	switch {
	case d.Server.SMTP.Host == "" && d.SendTo != "":
		return errors.New("--send-to needs a relay: set --smtp-host")
	case d.Server.SMTP.Host == "":
		return note("There is no relay, so there are no reminders, and admins are handed users' links. Set --smtp-host.")
	}
	relay, err := mail.NewRelay(d.Server.SMTP, d.Server.PublicURL)
	if err != nil {
		return err
	}
	if err := relay.Try(ctx); err != nil || d.SendTo == "" {
		return err
	}
	return relay.Alert(ctx, []string{d.SendTo}, "A test from Counterfoil",
		"The server at "+d.Server.PublicURL+" can send email.\n")
}
