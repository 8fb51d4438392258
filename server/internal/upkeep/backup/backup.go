// Package backup saves a whole server as it stood at one moment, and puts that into an empty database.
// A backup is a folder of two files, which belong in different hands:
//
//	keys.zip    the key folder
//	data.zip    manifest.json, tables/<schema>.<table> as COPY writes it, and attachments/<tenant>/<hash>
package backup

import (
	"archive/zip"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/wholefile"
)

// The two files of a backup.
const (
	KeysFile = "keys.zip"
	DataFile = "data.zip"
)

// The names within [DataFile].
const (
	manifestFile   = "manifest.json"
	tablesDir      = "tables"
	attachmentsDir = "attachments"
)

const format = 1

// A Manifest describes a backup.
type Manifest struct {
	Format  int       `json:"format"`
	TakenAt time.Time `json:"takenAt"`
	// Schema is the database's version, and Keys the [keys.Files.ID] of the key folder that goes with it.
	Schema int    `json:"schema"`
	Keys   string `json:"keys"`

	Firms       int   `json:"firms"`
	Entries     int64 `json:"entries"`
	Attachments int   `json:"attachments"`
	// Missing counts the attachments that a log lists and the server did not have.
	Missing int `json:"missing"`
}

// Take writes a backup into dir, which it makes. The servers may go on writing meanwhile.
//
// The order makes it consistent. The last signed checkpoints are read before the database's snapshot, so that none is
// ahead of it. The attachments and the keys are read after, so that none that it needs is missing.
func Take(ctx context.Context, db *store.Store, files blob.Store, keysDir, dir string) (m Manifest, err error) {
	if err := os.Mkdir(dir, 0o700); err != nil {
		return m, fmt.Errorf("a backup goes into a new folder: %w", err)
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, os.RemoveAll(dir))
		}
	}()
	keyFiles, err := keys.ReadCheckpoints(keysDir)
	if err != nil {
		return m, err
	}
	t := &taking{ctx: ctx, db: db, files: files, listed: map[uuid.UUID]map[evidence.Hash]bool{}}
	t.Manifest = Manifest{Format: format, TakenAt: db.Now().UTC(), Schema: store.SchemaVersion()}
	err = writeZip(filepath.Join(dir, DataFile), func(archive *zip.Writer) error {
		t.archive = archive
		if err := db.PauseUpkeep(ctx, t.addData); err != nil {
			return err
		}
		secrets, err := keys.ReadSecrets(keysDir)
		if err != nil {
			return err
		}
		maps.Copy(keyFiles, secrets)
		t.Keys = secrets.ID()
		manifest, err := json.Marshal(t.Manifest)
		if err != nil {
			return err
		}
		return addFiles(archive, map[string][]byte{manifestFile: manifest})
	})
	if err != nil {
		return m, err
	}
	return t.Manifest, writeZip(filepath.Join(dir, KeysFile), func(w *zip.Writer) error { return addFiles(w, keyFiles) })
}

// A taking is a backup's data on its way into the archive.
type taking struct {
	Manifest
	ctx     context.Context
	db      *store.Store
	files   blob.Store
	archive *zip.Writer
	listed  map[uuid.UUID]map[evidence.Hash]bool
}

func (t *taking) addData() error {
	create := func(table string) (io.Writer, error) { return t.archive.Create(path.Join(tablesDir, table)) }
	if err := t.db.Dump(t.ctx, create, t.survey); err != nil {
		return err
	}
	for tenant, hashes := range t.listed {
		for hash := range hashes {
			if err := errors.Join(t.addAttachment(tenant, hash), t.ctx.Err()); err != nil {
				return fmt.Errorf("copy the attachment %s: %w", hash, err)
			}
		}
	}
	return nil
}

func (t *taking) survey(tx *store.Tx) (err error) {
	var entries int64
	if err := tx.QueryRow(`SELECT coalesce(max(seq) + 1, 0) FROM audit_events`).Scan(&entries); err != nil {
		return err
	}
	t.Firms, t.Entries = t.Firms+1, t.Entries+entries
	t.listed[tx.Scope.Tenant], err = tx.ClaimedFiles()
	return err
}

func (t *taking) addAttachment(tenant uuid.UUID, hash evidence.Hash) error {
	content, err := t.files.Open(tenant, hash)
	if errors.Is(err, fs.ErrNotExist) {
		t.Missing++
		return nil
	} else if err != nil {
		return err
	}
	defer content.Close()
	// Most attachments are compressed already.
	name := path.Join(attachmentsDir, tenant.String(), hash.String())
	out, err := t.archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
	if err == nil {
		t.Attachments++
		_, err = io.Copy(out, content)
	}
	return err
}

func writeZip(name string, fill func(*zip.Writer) error) error {
	return wholefile.Stream(filepath.Dir(name), wholefile.Create, func(out io.Writer) (string, error) {
		archive := zip.NewWriter(out)
		archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
			return flate.NewWriter(w, flate.BestSpeed)
		})
		if err := fill(archive); err != nil {
			return "", err
		}
		return filepath.Base(name), archive.Close()
	})
}

func addFiles(archive *zip.Writer, files map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: name}
		header.SetMode(0o600)
		out, err := archive.CreateHeader(header)
		if err == nil {
			_, err = out.Write(files[name])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
