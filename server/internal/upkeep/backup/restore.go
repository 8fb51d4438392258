package backup

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/store"
)

// A Target is where a backup is to go.
type Target struct {
	// OwnerURL reaches an empty database, as the role that is to own its tables.
	OwnerURL, AppRole string
	// KeysDir is empty, or is the backup's own key folder at some later time.
	KeysDir string
	Files   blob.Store
}

// Restore puts the backup in dir into the target, with every firm's writes stopped. It
// overwrites nothing, and the rows go in last and together, so one that fails can be repeated.
func Restore(ctx context.Context, dir string, to Target) (m Manifest, err error) {
	data, err := zip.OpenReader(filepath.Join(dir, DataFile))
	if err != nil {
		return m, fmt.Errorf("read the backup's %s: %w", DataFile, err)
	}
	defer data.Close()
	if m, err = readManifest(data); err != nil {
		return m, err
	}
	keyFiles, err := readKeys(filepath.Join(dir, KeysFile), to.KeysDir, m.Keys)
	if err != nil {
		return m, err
	}
	if err := store.PrepareLoad(ctx, to.OwnerURL, to.AppRole, m.Schema); err != nil {
		return m, err
	}
	if err := keyFiles.Install(to.KeysDir); err != nil {
		return m, fmt.Errorf("make the key folder: %w", err)
	}
	for _, file := range data.File {
		if err := errors.Join(putAttachment(file, to.Files), ctx.Err()); err != nil {
			return m, fmt.Errorf("restore %q: %w", file.Name, err)
		}
	}
	open := func(table string) (io.ReadCloser, error) { return data.Open(path.Join(tablesDir, table)) }
	if err := store.Load(ctx, to.OwnerURL, open); err != nil {
		return m, fmt.Errorf("no rows were restored from %s: %w", DataFile, err)
	}
	if _, err := store.Migrate(ctx, to.OwnerURL, to.AppRole); err != nil {
		return m, fmt.Errorf("the backup is restored, but still needs migrate: %w", err)
	}
	return m, nil
}

func readManifest(data fs.FS) (m Manifest, err error) {
	text, err := readSmall(data, manifestFile)
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	switch {
	case err != nil:
		return m, fmt.Errorf("%s is damaged, or is not a backup's: %w", DataFile, err)
	case m.Format != format:
		return m, fmt.Errorf("the backup is in format %d, and this program reads only %d", m.Format, format)
	}
	return m, nil
}

// readKeys returns the backup's keys, having made sure that they and any in the key folder are
// those that the data needs. It returns none if only the key folder has them.
func readKeys(name, keysDir, wanted string) (keys.Files, error) {
	present, err := keys.ReadSecrets(keysDir)
	if err != nil {
		return nil, err
	} else if present.ID() != "" && present.ID() != wanted {
		return nil, fmt.Errorf("%s holds another master key than the backup's: point --keys at a new folder", keysDir)
	}
	archive, err := zip.OpenReader(name)
	if errors.Is(err, fs.ErrNotExist) && present.ID() != "" {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("read the backup's %s: %w", KeysFile, err)
	}
	defer archive.Close()
	files, room := keys.Files{}, maxKeys
	for _, file := range archive.File {
		if files[file.Name], err = readSmall(archive, file.Name); err != nil {
			return nil, fmt.Errorf("%s is damaged: %w", KeysFile, err)
		}
		room -= len(files[file.Name])
		if room < 0 {
			return nil, fmt.Errorf("%s is not a backup's: it holds over %d MiB", KeysFile, maxKeys>>20)
		}
	}
	if files.ID() != wanted {
		return nil, fmt.Errorf("%s is from another server than %s", KeysFile, DataFile)
	}
	return files, nil
}

// These bound the manifest or one file of the key folder, and all that folder.
const (
	maxSmall = 1 << 20
	maxKeys  = 256 << 20
)

func readSmall(archive fs.FS, name string) ([]byte, error) {
	file, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxSmall+1))
	if len(content) > maxSmall {
		return nil, fmt.Errorf("%q is over 1 MiB", name)
	}
	return content, err
}

// putAttachment passes over a file that is not an attachment. One is stored under the hash of
// what it holds, so if it had been changed before the backup, the integrity check finds it missing.
func putAttachment(file *zip.File, files blob.Store) error {
	folder := path.Dir(file.Name)
	if path.Dir(folder) != attachmentsDir {
		return nil
	}
	tenant, err := uuid.Parse(path.Base(folder))
	if err != nil {
		return err
	}
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = files.Put(tenant, "", content)
	return err
}
