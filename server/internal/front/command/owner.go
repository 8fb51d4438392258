package command

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

const ownerPasswordVariable = "COUNTERFOIL_OWNER_PASSWORD"

// owner is the flag of a command that connects as the tables' owner. The
// account that runs it need not keep that role's password, and should not.
type owner struct {
	OwnerURL string `required:"" placeholder:"URL" help:"Postgres, as the role that owns the tables. Its password is read from COUNTERFOIL_OWNER_PASSWORD, or asked for."`
}

// url returns the URL with the owner's password in it, from wherever that came.
func (o owner) url(ctx context.Context) (string, error) {
	config, err := pgconn.ParseConfig(o.OwnerURL)
	if err != nil {
		return "", fmt.Errorf("read --owner-url: %w", err)
	}
	if os.Getenv(ownerPasswordVariable) == "" && !passwordRefused(ctx, o.OwnerURL) {
		return withPassword(o.OwnerURL, config.Password), nil
	}
	password, err := secret("the password of "+config.User, ownerPasswordVariable)
	return withPassword(o.OwnerURL, password), err
}

// urlBeside is for a command that connects as the app's role too. PGPASSWORD would go to both
// roles, ahead of the password file. If it is not the app's, it is left to the owner alone.
func (o owner) urlBeside(ctx context.Context, appURL string) (string, error) {
	ownerURL, err := o.url(ctx)
	if err == nil && os.Getenv("PGPASSWORD") != "" && passwordRefused(ctx, appURL) {
		err = os.Unsetenv("PGPASSWORD")
	}
	return ownerURL, err
}

// passwordRefused tries to connect. Any other failure is left for the command to meet.
func passwordRefused(ctx context.Context, address string) bool {
	conn, err := pgconn.Connect(ctx, address)
	if err == nil {
		_ = conn.Close(ctx) // It has done its job.
		return false
	}
	// The text is searched, since it covers every attempt, with TLS and without. PgBouncer gives no code of its own.
	const invalidPassword = "SQLSTATE 28P01"
	return strings.Contains(err.Error(), invalidPassword) || strings.Contains(err.Error(), "authentication failed")
}

// withPassword takes either form of connection string. In both, the last password given wins.
func withPassword(address, password string) string {
	switch escaped := strings.ReplaceAll(url.QueryEscape(password), "+", "%20"); {
	case password == "":
		return address
	case !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://"):
		return address + " password='" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(password) + "'"
	case strings.Contains(address, "?"):
		return address + "&password=" + escaped
	default:
		return address + "?password=" + escaped
	}
}
