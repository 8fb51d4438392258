package window

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// A PathField is a path to type or to browse for.
type PathField struct {
	Object widget.Object
	Entry  *widget.Entry
}

// A PathKind is what a [PathField] browses for.
type PathKind int

// The kinds of path.
const (
	File PathKind = iota
	Folder
	FileOrFolder
	// newName browses only for the folder, because Fyne's save dialog would empty the file at once.
	newName
)

// PathField returns a field for the path of something that exists.
func (w *Window) PathField(kind PathKind) PathField {
	f := PathField{Entry: widget.NewEntry("", "")}
	var buttons []widget.Object
	browse := func(label string, picker func() *dialog.FileDialog) {
		buttons = append(buttons, widget.NewButton(label, func() {
			shown := picker()
			shown.Resize(fyne.NewSize(860, 560))
			shown.Show()
		}))
	}
	if kind == File || kind == FileOrFolder {
		browse("File…", func() *dialog.FileDialog { return dialog.NewFileOpen(f.fileChosen, w.Native) })
	}
	folderChosen := func(folder fyne.ListableURI, _ error) {
		if folder != nil {
			name := widget.If(kind == newName, filepath.Base(f.Path()), "")
			f.Entry.SetText(filepath.Join(filepath.FromSlash(folder.Path()), name))
		}
	}
	if kind != File {
		browse("Folder…", func() *dialog.FileDialog { return dialog.NewFolderOpen(folderChosen, w.Native) })
	}
	f.Object = widget.WithButtons(f.Entry, buttons...)
	return f
}

func (f PathField) fileChosen(file fyne.URIReadCloser, _ error) {
	if file != nil {
		defer file.Close()
		f.Entry.SetText(filepath.FromSlash(file.URI().Path()))
	}
}

// NewPathField returns a field for the path of something new. It suggests a name in dir that is not taken.
func (w *Window) NewPathField(dir, name string) PathField {
	f := w.PathField(newName)
	Go(w, func(context.Context) (string, error) { return unusedPath(dir, name), nil }, func(path string, _ error) {
		f.Entry.Replace(cmp.Or(f.Entry.Text, path))
	})
	return f
}

// Path returns what was typed, less the quotes that a file manager's "copy as path" adds.
func (f PathField) Path() string { return strings.Trim(strings.TrimSpace(f.Entry.Text), `"`) }

var notInFileNames = regexp.MustCompile(`[\x00-\x1f/\\:*?"<>|]`)

func unusedPath(dir, name string) string {
	name = notInFileNames.ReplaceAllString(name, "-")
	path, extension := filepath.Join(dir, name), filepath.Ext(name)
	for n := 2; Exists(path); n++ {
		path = filepath.Join(dir, fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), n, extension))
	}
	return path
}

// Exists reports whether there is anything at a path.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Home returns the user's home folder, or "" if there is none.
func Home() string {
	dir, _ := os.UserHomeDir()
	return dir
}

// ReadFile opens a file, and returns what read makes of it.
func ReadFile[T any](path string, read func(io.Reader) (T, error)) (none T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return none, err
	}
	defer file.Close()
	return read(file)
}
