package write

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Readmit sends a link that sets a password and an authenticator to a user whom a
// restore has left with neither. It refuses anyone who has a password, so it is no
// way round a second factor. It returns the link only if it could not be posted.
func (w *Writer) Readmit(ctx context.Context, tenant, id uuid.UUID) (link string, err error) {
	err = w.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		user, err1 := tx.Get(record.Users, id)
		_, err2 := tx.Get(record.Profiles, id) // The link goes to the address in it.
		if err := cmp.Or(err1, err2); err != nil {
			return err
		}
		stranded, err := auth.WithoutPassword(tx.Tx)
		if err != nil {
			return err
		} else if !slices.Contains(stranded, id) {
			return refusal.New(refusal.IllegalTransition,
				"Only an active or invited user with no password can be readmitted.")
		}
		if _, err := tx.Append(store.LogEntry(record.ActionReadmit, store.System, record.Facts{SubjectID: id})); err != nil {
			return err
		}
		if err := w.logUnapprovedInvitation(tx, user.(*record.User)); err != nil {
			return err
		}
		link, err = w.sendLink(tx, user.(*record.User), api.Join)
		return err
	})
	return link, err
}
