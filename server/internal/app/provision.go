package app

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/store"
)

// The roles of a database that [Provision] sets up.
const (
	OwnerRole = "counterfoil_owner"
	AppRole   = "counterfoil_app"
)

// Provision does on a private cluster what an operator does on a real one: it
// makes the two roles, the database and a key folder under dir, unless they are
// there, and migrates. It returns the default settings for serving them. The roles
// take the superuser's password, since whoever has the cluster has that already.
func Provision(ctx context.Context, superuserURL, database, dir string) (Config, error) {
	config := Defaults()
	address, err := url.Parse(superuserURL)
	if err != nil {
		return config, err
	}
	password, _ := address.User.Password()
	if err := createAll(ctx, superuserURL, database, password); err != nil {
		return config, fmt.Errorf("set up the database: %w", err)
	}
	as := func(role string) string {
		address.User, address.Path = url.UserPassword(role, password), "/"+database
		return address.String()
	}
	config.DatabaseURL, config.Instance = as(AppRole), "local"
	config.Keys, config.Files = filepath.Join(dir, "keys"), filepath.Join(dir, "attachments")
	if _, err := store.Migrate(ctx, as(OwnerRole), AppRole); err != nil {
		return config, err
	}
	return config, keys.Create(config.Keys)
}

func createAll(ctx context.Context, superuserURL, database, password string) error {
	conn, err := pgx.Connect(ctx, superuserURL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	rows, _ := conn.Query(ctx, `
		SELECT format('CREATE ROLE %I LOGIN PASSWORD %L', name, $4::text) FROM unnest(ARRAY[$1::text, $2::text]) name
			WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = name)
		UNION ALL SELECT format('CREATE DATABASE %I OWNER %I', $3::text, $1::text)
			WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = $3::text)`, OwnerRole, AppRole, database, password)
	statements, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return err
}
