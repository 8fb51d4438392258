package write

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// Names returns each user's name, so that even an AR sees who acted on its records.
func (w *Writer) Names(ctx context.Context, c *auth.Caller) (map[uuid.UUID]string, error) {
	names := map[uuid.UUID]string{}
	return names, w.Store.Run(ctx, store.Firm(c.Tenant), func(tx *store.Tx) error {
		profiles, err := tx.List(record.Profiles, uuid.Nil)
		for _, p := range profiles {
			names[p.Base().ID] = p.Title()
		}
		return err
	})
}

// nameActors gives each item the name that its actor then had, and their present one if that differs.
func (w *Writer) nameActors(ctx context.Context, c *auth.Caller, items []api.AuditItem) error {
	var actors []uuid.UUID
	for _, item := range items {
		if !slices.Contains(actors, item.ActorUserID) {
			actors = append(actors, item.ActorUserID)
		}
	}
	return w.Store.Run(ctx, store.Firm(c.Tenant), func(tx *store.Tx) error {
		profiles, err := tx.Versions(record.Profiles, actors...)
		for i := range items {
			nameActor(&items[i], profiles)
		}
		return err
	})
}

func nameActor(item *api.AuditItem, profiles []store.Version) {
	var latest string
	for _, profile := range profiles {
		if profile.SubjectID != item.ActorUserID {
			continue
		}
		latest = profile.Record.Title()
		if profile.Seq < item.Seq || item.ActorName == "" {
			item.ActorName = latest
		}
	}
	if latest != item.ActorName {
		item.ActorLaterName = latest
	}
}

// Settings returns the firm's settings over time, which its ARs' deadlines follow too.
func (w *Writer) Settings(ctx context.Context, c *auth.Caller) (settings due.Settings, err error) {
	err = w.Store.Run(ctx, store.Firm(c.Tenant), func(tx *store.Tx) error {
		settings, err = tx.Settings()
		return err
	})
	return settings, err
}
