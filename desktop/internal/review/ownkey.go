package review

import (
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// OwnKey returns the reviewer's own signing key, which belongs to this replica's folder. It seals an intake too.
func (r *Review) OwnKey() (note.Signer, evidence.Key, error) {
	return r.Replica.Vault().Signer(evidence.Origin(r.Replica.State().Key.Tenant()))
}
