package command

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgconn"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/upkeep/backup"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

type takeBackup struct {
	app.Config `embed:""`
	Dir        string `arg:"" help:"A new folder to put it in."`
}

func (b *takeBackup) Run(ctx context.Context) error {
	server, err := app.Open(ctx, b.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	taken, err := backup.Take(ctx, server.Store, server.Files, b.Keys, b.Dir)
	if err != nil {
		return err
	}
	printBackup("Saved", taken)
	fmt.Printf("Whoever has %s can sign a firm's log. Keep it apart from %s, and encrypt both.\n",
		backup.KeysFile, backup.DataFile)
	return nil
}

type restoreBackup struct {
	app.Config `embed:""`
	Owner      owner  `embed:""`
	Dir        string `arg:"" help:"The folder that backup made."`
}

func (r *restoreBackup) Run(ctx context.Context) error {
	ownerURL, err := r.Owner.urlBeside(ctx, r.DatabaseURL)
	if err != nil {
		return err
	}
	asApp, err := pgconn.ParseConfig(r.DatabaseURL)
	if err != nil {
		return err
	}
	files, err := blob.Open(r.Files, r.S3)
	if err != nil {
		return err
	}
	target := backup.Target{OwnerURL: ownerURL, AppRole: asApp.User, KeysDir: r.Keys, Files: files}
	restored, err := backup.Restore(ctx, r.Dir, target)
	if err != nil {
		return err
	}
	printBackup("Restored", restored)
	fmt.Println("Every firm's writes are stopped, since its log may have grown after the backup was taken.")
	return withFirms(ctx, r.Config, "", func(server *app.App, tenants ...uuid.UUID) error {
		return checkFirms(ctx, server, false, tenants...)
	})
}

func printBackup(verb string, m backup.Manifest) {
	fmt.Printf("%s the server as it was on %s. Firms: %d. Entries: %s. Attachments: %d.\n",
		verb, day.Clock(m.TakenAt), m.Firms, evidence.Number(m.Entries), m.Attachments)
	if m.Missing > 0 {
		fmt.Printf("Attachments that a log lists and the server did not have: %d. "+
			"Unless they were admitted lost, check names them.\n", m.Missing)
	}
}
