package write

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

// writePack writes a pack, and returns the record of what was sent, even if that was not all.
func (w *Writer) writePack(out io.Writer, c *auth.Caller, contents pack.Contents) (*api.Export, error) {
	export := &api.Export{
		Seq: contents.Checkpoint.Size - 1, At: record.At(w.Store.Now()), UserID: c.ID, Role: c.Role,
		Scope: "firm", Type: "pack", Rows: contents.Checkpoint.Size, Environment: w.Guard.Environment,
	}
	if c.Role == record.ARUser {
		export.Scope, export.ARID, export.Type, export.Rows = "ar", c.ARID, "slice", int64(len(contents.Proofs))
	}
	hash := sha256.New()
	err := pack.Write(io.MultiWriter(out, hash), contents)
	export.SHA256, export.Complete = hex.EncodeToString(hash.Sum(nil)), err == nil
	return export, err
}

func (w *Writer) exportMAC(tenant uuid.UUID, text []byte) []byte {
	return w.Store.Keys.MAC("export record", tenant[:], text)
}

// recordExport outlives its request, so that hanging up leaves a record too.
func (w *Writer) recordExport(ctx context.Context, c *auth.Caller, export *api.Export) error {
	text, err := json.Marshal(export)
	if err != nil {
		return fmt.Errorf("encode the export's record: %w", err)
	}
	return w.Store.Run(context.WithoutCancel(ctx), c.Scope(), func(tx *store.Tx) error {
		_, err := tx.Exec(`INSERT INTO export_records VALUES ($1, $2, $3, $4, $5)`,
			c.Tenant, export.Seq, store.Null(c.ARID), text, w.exportMAC(c.Tenant, text))
		return err
	})
}

// Exports returns the records of up to limit exports, newest first, and how many
// the scope has in all. below is a seq, or 0 to begin at the end.
func (w *Writer) Exports(
	ctx context.Context, scope store.Scope, below int64, limit int,
) (exports []api.Export, total int64, err error) {
	err = w.Store.Snapshot(ctx, scope, func(tx *store.Tx) error {
		if err := tx.QueryRow(`SELECT count(*) FROM export_records`).Scan(&total); err != nil {
			return err
		}
		rows := tx.Query(`SELECT seq, record, mac FROM export_records WHERE seq < $1 ORDER BY seq DESC LIMIT $2`,
			cmp.Or(below, math.MaxInt64), limit)
		exports, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (e api.Export, err error) {
			var text, mac []byte
			err = row.Scan(&e.Seq, &text, &mac)
			unreadable := json.Unmarshal(text, &e) != nil
			e.Altered = unreadable || !hmac.Equal(mac, w.exportMAC(scope.Tenant, text))
			return e, err
		})
		return err
	})
	return exports, total, err
}

// ExportsFor is [Writer.Exports] for a user. An AR's users see only their AR's.
func (w *Writer) ExportsFor(ctx context.Context, c *auth.Caller, below int64, limit int) ([]api.Export, int64, error) {
	if err := w.logAuditor(ctx, c, record.Facts{Path: "exports"}); err != nil {
		return nil, 0, err
	}
	return w.Exports(ctx, c.Scope(), below, limit)
}
