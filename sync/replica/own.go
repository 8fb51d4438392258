package replica

import (
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// CreateOwn makes a vault in dir with a replica that is pinned to the vault's own key, and has fill
// give it its first entries. If that fails or is killed there is no vault, and it can be called again.
func CreateOwn(dir, passphrase string, tenant uuid.UUID, fill func(*Replica) error) (r *Replica, err error) {
	err = vault.CreateWith(dir, passphrase, fileName, func(v *vault.Vault) error {
		_, key, err := v.Signer(evidence.Origin(tenant))
		if err != nil {
			return err
		}
		if r, err = create(v, key, Settings{Hold: true}); err != nil {
			return err
		}
		r.noteOwnKey()
		return fill(r)
	})
	if err != nil && r != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, err
}

// noteOwnKey works out [State.Own]. It is never stored, so no file can claim it.
func (r *Replica) noteOwnKey() {
	if pinned := r.state.Key; !pinned.IsZero() {
		_, own, err := r.vault.Signer(pinned.Name())
		r.own = err == nil && own == pinned
	}
}
