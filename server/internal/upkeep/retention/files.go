package retention

import (
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

// deleteFiles deletes each released file that no remaining body lists. The whole
// log is searched with no lock, and then only what was appended meanwhile.
func (r *run) deleteFiles() error {
	var (
		released [][]byte
		listed   map[evidence.Hash]bool
		searched int64
	)
	err := r.Writer.Store.Snapshot(r.ctx, store.Firm(r.tenant), func(tx *store.Tx) (err error) {
		if released, err = releasedFiles(tx); err != nil || len(released) == 0 {
			return err
		}
		head, err := r.Writer.Store.Head(tx)
		searched = head.Tree.Size
		if err == nil {
			listed, err = tx.ListedFiles(0)
		}
		return err
	})
	if err != nil {
		return err
	}
	for hashes := range slices.Chunk(released, filesAtOnce) {
		err := r.step("files", &r.done.Files, func(tx *store.LogTx) (int, error) {
			since, err := tx.ListedFiles(searched)
			if err != nil {
				return 0, err
			}
			maps.Copy(listed, since)
			return r.deleteUnlisted(tx, hashes, listed)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func releasedFiles(tx *store.Tx) ([][]byte, error) {
	return pgx.CollectRows(tx.Query(`SELECT sha256 FROM released_files WHERE length(sha256) = $1`,
		len(evidence.Hash{})), pgx.RowTo[[]byte])
}

func (r *run) deleteUnlisted(tx *store.LogTx, hashes [][]byte, listed map[evidence.Hash]bool) (n int, err error) {
	for _, hash := range hashes {
		if listed[evidence.Hash(hash)] {
			continue
		}
		if err := r.Writer.Files.Delete(r.ctx, r.tenant, evidence.Hash(hash)); err != nil {
			return 0, err
		}
		n++
	}
	_, err = tx.Exec(`DELETE FROM released_files WHERE sha256 = ANY ($1)`, hashes)
	return n, err
}
