package intake

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// MaxFiles is the most that one delivery may have.
const MaxFiles = 20_000

// A file is one of a delivery's.
type file struct {
	// name is its path within the folder that was given, with forward slashes.
	name, path string
	content    evidence.Attachment
}

func (f file) tooLarge() bool { return f.content.Size > record.MaxAttachmentSize }

// open refuses a file that is no longer the one that was hashed.
func (f file) open() (io.ReadCloser, error) {
	opened, err := os.Open(f.path)
	if err != nil {
		return nil, fmt.Errorf("%s can no longer be read: %s", f.path, errors.Unwrap(err).Error())
	}
	defer opened.Close()
	content := bytes.NewBuffer(make([]byte, 0, f.content.Size+1))
	if err := f.content.Copy(content, opened); err != nil {
		return nil, fmt.Errorf("%s changed while it was being taken in: close it, and try again", f.path)
	}
	return io.NopCloser(content), nil
}

// A gathering finds and hashes a delivery's files.
type gathering struct {
	files []file
	// leftOut are the names of what is no part of the delivery.
	leftOut []string
	skip    fs.FileInfo
	// taken holds each file's absolute path and its name, so that neither comes twice.
	taken map[string]bool
}

func gather(ctx context.Context, h Handover) (*gathering, error) {
	g := &gathering{taken: map[string]bool{}}
	g.skip, _ = os.Stat(h.Skip) // There is nothing to skip until the folder exists.
	for _, root := range h.Paths {
		if err := g.walk(ctx, root); err != nil {
			return nil, err
		}
	}
	if g.files == nil {
		return nil, errors.New("there are no files to take in")
	}
	return g, nil
}

func (g *gathering) walk(ctx context.Context, given string) error {
	// A link that the reviewer names is followed. One within the firm's folder is not.
	root, err := filepath.EvalSymlinks(given)
	if err != nil {
		return err
	}
	if root, err = filepath.Abs(root); err != nil {
		return err
	}
	return filepath.WalkDir(root, func(at string, entry fs.DirEntry, err error) error {
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		name := filepath.Base(given)
		if at != root {
			name = filepath.ToSlash(strings.TrimPrefix(at[len(root):], string(filepath.Separator)))
		}
		name = strings.ToValidUTF8(name, "\uFFFD")
		switch {
		case entry.IsDir() && g.isSkipped(entry):
			return fs.SkipDir
		case entry.IsDir(), g.taken[at]:
			return nil
		case !entry.Type().IsRegular() || isClutter(entry.Name()):
			g.leftOut = append(g.leftOut, name)
			return nil
		}
		return g.add(name, at)
	})
}

func (g *gathering) isSkipped(folder fs.DirEntry) bool {
	info, err := folder.Info()
	return err == nil && g.skip != nil && os.SameFile(info, g.skip)
}

// isClutter reports whether a file is one that a file manager or Office leaves behind.
func isClutter(name string) bool {
	return slices.Contains([]string{".ds_store", "thumbs.db", "desktop.ini"}, strings.ToLower(name)) ||
		strings.HasPrefix(name, "~$") || strings.HasPrefix(name, "._") || strings.HasPrefix(name, ".~lock.")
}

func (g *gathering) add(name, at string) error {
	if len(g.files) == MaxFiles {
		return fmt.Errorf("a delivery may have at most %s files: take it in as two", evidence.Number(MaxFiles))
	}
	opened, err := os.Open(at)
	if err != nil {
		return err
	}
	defer opened.Close()
	digest := sha256.New()
	size, err := io.Copy(digest, opened)
	if err != nil {
		return err
	}
	stem, extension := stemOf(name), path.Ext(name)
	for n := 2; g.taken[name]; n++ {
		name = fmt.Sprintf("%s (%d)%s", stem, n, extension)
	}
	g.taken[name], g.taken[at] = true, true
	content := evidence.Attachment{Name: path.Base(name), SHA256: evidence.Hash(digest.Sum(nil)), Size: size}
	g.files = append(g.files, file{name, at, content})
	return nil
}
