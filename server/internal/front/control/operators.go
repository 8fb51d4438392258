package control

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/refusal"
)

// TokenLifetime is how long a token lasts unless it is renewed.
const TokenLifetime = 30 * 24 * time.Hour

// An Operator is a named person who runs the service.
type Operator struct {
	ID        uuid.UUID `json:"id"`
	Name      string    `json:"name"`
	Role      Role      `json:"role" enum:"super-admin,compliance,ops,auditor"`
	ExpiresAt time.Time `json:"expiresAt" doc:"When their token ends."`
	Disabled  bool      `json:"disabled"`
}

const operatorColumns = `id, name, role, expires_at, token_hash IS NULL`

// Secrets are shown once, when they are made.
type Secrets struct {
	Operator Operator `json:"operator"`
	Token    string   `json:"token"`
	TOTP     string   `json:"totp,omitzero" doc:"The otpauth URI for their authenticator."`
}

// An Appointment makes an operator, or gives one who exists a role and new secrets.
type Appointment struct {
	Name    string `json:"name" maxLength:"63"`
	Role    Role   `json:"role" enum:"super-admin,compliance,ops,auditor"`
	Replace bool   `json:"replace,omitzero" doc:"Needed if the name is taken. Their old token and authenticator stop working."`
}

// Bootstrap appoints a super-admin on the authority of the key folder: the first,
// or one for when all have lost their secrets.
func (p *Plane) Bootstrap(ctx context.Context, name string, replace bool) (Secrets, error) {
	return p.appoint(ctx, Act{Operator: console, Action: "bootstrap"},
		Appointment{Name: name, Role: SuperAdmin, Replace: replace})
}

func (p *Plane) appoint(ctx context.Context, act Act, a Appointment) (secrets Secrets, err error) {
	if err := checkName("name", a.Name); err != nil {
		return secrets, err
	}
	key, err := totp.Generate(totp.GenerateOpts{
		Issuer: "Counterfoil operator " + p.Writer.Guard.Environment, AccountName: a.Name,
	})
	if err != nil {
		return secrets, err
	}
	err = p.run(ctx, func(tx *store.Tx) error {
		o := Operator{Name: a.Name, Role: a.Role}
		err := tx.QueryRow(`INSERT INTO control.operators (id, name, role, expires_at) VALUES ($1, $2, $3, 'epoch')
			ON CONFLICT (name) DO UPDATE SET role = $3, totp_last_step = 0, failures = 0 WHERE $4 RETURNING id`,
			uuid.Must(uuid.NewV7()), a.Name, a.Role, a.Replace).Scan(&o.ID)
		if errors.Is(err, pgx.ErrNoRows) {
			return refusal.Field("name",
				"There is already an operator called %s. Ask to replace them, to give them new secrets.", a.Name)
		} else if err != nil {
			return err
		}
		if _, err := tx.Exec(`UPDATE control.operators SET totp_sealed = $2 WHERE id = $1`,
			o.ID, p.Writer.Store.Keys.Seal(totpContext(o), []byte(key.Secret()))); err != nil {
			return err
		}
		act.Subject, act.Detail = a.Name, string(a.Role)
		secrets, err = p.issueToken(tx, act, o)
		return err
	})
	secrets.TOTP = key.URL()
	return secrets, err
}

// issueToken ends the operator's last token.
func (p *Plane) issueToken(tx *store.Tx, act Act, o Operator) (Secrets, error) {
	o.ExpiresAt = p.Writer.Store.Now().Add(TokenLifetime).UTC().Truncate(time.Second)
	token := o.ID.String() + "." + rand.Text()
	_, err := tx.Exec(`UPDATE control.operators SET expires_at = $2, token_hash = $3 WHERE id = $1`,
		o.ID, o.ExpiresAt, p.hashToken(o, token))
	if err != nil {
		return Secrets{}, err
	}
	return Secrets{Operator: o, Token: token}, p.log(tx, act)
}

func (p *Plane) renew(ctx context.Context, c *call) (secrets Secrets, err error) {
	err = p.run(ctx, func(tx *store.Tx) error {
		// A renewal must not undo a disabling or a replacement that came while it was on its way.
		if live, err := tx.Exec(`SELECT FROM control.operators WHERE id = $1 AND token_hash = $2 FOR UPDATE`,
			c.ID, c.tokenHash); err != nil || live == 0 {
			return cmp.Or[error](err, errBadToken)
		}
		secrets, err = p.issueToken(tx, c.act, c.Operator)
		return err
	})
	return secrets, err
}

func (p *Plane) disable(ctx context.Context, c *call, name, reason string) (o Operator, err error) {
	if err := cmp.Or(checkName("name", name), checkReason(reason)); err != nil {
		return o, err
	} else if name == c.Name {
		return o, refusal.New(refusal.Forbidden, "You cannot disable yourself. Ask another super-admin.")
	}
	err = p.run(ctx, func(tx *store.Tx) error {
		rows := tx.Query(`UPDATE control.operators SET token_hash = NULL, totp_sealed = NULL
			WHERE name = $1 RETURNING `+operatorColumns, name)
		if o, err = pgx.CollectOneRow(rows, pgx.RowToStructByPos[Operator]); errors.Is(err, pgx.ErrNoRows) {
			return refusal.New(refusal.NotFound, "There is no operator called %s.", name)
		} else if err != nil {
			return err
		}
		c.act.Detail = reason
		return p.log(tx, c.act)
	})
	return o, err
}

func (p *Plane) operators(ctx context.Context) (operators []Operator, err error) {
	err = p.run(ctx, func(tx *store.Tx) error {
		operators, err = pgx.CollectRows(tx.Query(`SELECT `+operatorColumns+` FROM control.operators ORDER BY name`),
			pgx.RowToStructByPos[Operator])
		return err
	})
	return operators, err
}
