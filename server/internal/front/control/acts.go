package control

import (
	"cmp"
	"context"
	"crypto/hmac"
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
)

// An Act is one entry in the operators' log.
type Act struct {
	Seq      int64     `json:"seq"`
	At       time.Time `json:"at"`
	Operator string    `json:"operator"`
	Role     Role      `json:"role,omitzero"`
	IP       string    `json:"ip,omitzero"`
	Action   string    `json:"action"`
	Subject  string    `json:"subject,omitzero" doc:"A tenant's slug, or an operator's name."`
	Detail   string    `json:"detail,omitzero"`
	Refusal  string    `json:"refusal,omitzero" doc:"Why it was refused, if it was."`
	Altered  bool      `json:"altered,omitzero" doc:"True if the server did not write this act, or the one before it is gone."`
}

// console is the operator's name in the log for acts done from the server's own command line, with its key folder.
const console = "(console)"

func (p *Plane) actMAC(seq int64, text, previous []byte) []byte {
	return p.Writer.Store.Keys.MAC("operator act", binary.BigEndian.AppendUint64(nil, uint64(seq)), text, previous)
}

// log adds an act to the operators' log in the transaction that carries
// it out, so that both commit or neither does.
func (p *Plane) log(tx *store.Tx, act Act) error {
	if _, err := tx.Exec(`SELECT pg_advisory_xact_lock(hashtext('operator acts'))`); err != nil {
		return err
	}
	var previous []byte
	err := tx.QueryRow(`SELECT coalesce(max(seq), 0) + 1, (SELECT mac FROM control.acts ORDER BY seq DESC LIMIT 1)
		FROM control.acts`).Scan(&act.Seq, &previous)
	if err != nil {
		return fmt.Errorf("read the operators' log: %w", err)
	}
	act.At = p.Writer.Store.Now().UTC().Truncate(time.Millisecond)
	text, err := json.Marshal(act)
	if err != nil {
		return fmt.Errorf("encode the act: %w", err)
	}
	_, err = tx.Exec(`INSERT INTO control.acts VALUES ($1, $2, $3)`, act.Seq, text, p.actMAC(act.Seq, text, previous))
	return err
}

// run is a transaction that sees no tenant.
func (p *Plane) run(ctx context.Context, fn func(*store.Tx) error) error {
	return p.Writer.Store.Run(ctx, store.Scope{}, fn)
}

func (p *Plane) note(ctx context.Context, act Act) error {
	return p.run(ctx, func(tx *store.Tx) error { return p.log(tx, act) })
}

// NoteConsole logs what was done from the server's own command line.
func (p *Plane) NoteConsole(ctx context.Context, action, subject, detail string) error {
	return p.note(ctx, Act{Operator: console, Action: action, Subject: subject, Detail: detail})
}

// acts returns up to limit acts, newest first. below is a seq, or 0 to begin at the end.
func (p *Plane) acts(ctx context.Context, below int64, limit int) (acts []Act, err error) {
	err = p.run(ctx, func(tx *store.Tx) error {
		rows := tx.Query(`SELECT a.seq, a.act, a.mac, previous.mac FROM control.acts a
			LEFT JOIN control.acts previous ON previous.seq = a.seq - 1
			WHERE a.seq < $1 ORDER BY a.seq DESC LIMIT $2`, cmp.Or(below, math.MaxInt64), limit)
		acts, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (act Act, err error) {
			var seq int64
			var text, mac, previous []byte
			err = row.Scan(&seq, &text, &mac, &previous)
			unreadable := json.Unmarshal(text, &act) != nil
			act.Seq, act.Altered = seq, unreadable || !hmac.Equal(mac, p.actMAC(seq, text, previous))
			return act, err
		})
		return err
	})
	return acts, err
}
