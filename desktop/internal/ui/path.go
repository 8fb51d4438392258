package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/sync/replica"
)

// A pathField is a path to type or to browse for.
type pathField struct {
	*fyne.Container
	entry *look.Entry
}

// What browsing a path field offers.
type browsing int

const (
	aFile browsing = iota
	aFolder
	fileOrFolder
	// aNewName picks only the folder. Fyne's save dialog would empty the file at once.
	aNewName
)

func (w *Window) pathField(initial string, browse browsing) pathField {
	f := pathField{entry: look.NewEntry(initial, "")}
	show := func(picker *dialog.FileDialog) {
		picker.Resize(fyne.NewSize(860, 560))
		picker.Show()
	}
	buttons := container.NewHBox()
	if browse == aFile || browse == fileOrFolder {
		buttons.Add(look.NewButton("File…", func() {
			show(dialog.NewFileOpen(func(file fyne.URIReadCloser, _ error) {
				if file != nil {
					defer file.Close()
					f.entry.SetText(filepath.FromSlash(file.URI().Path()))
				}
			}, w.win))
		}))
	}
	if browse != aFile {
		buttons.Add(look.NewButton("Folder…", func() {
			show(dialog.NewFolderOpen(func(folder fyne.ListableURI, _ error) {
				if folder != nil && browse == aNewName {
					f.entry.SetText(filepath.Join(filepath.FromSlash(folder.Path()), filepath.Base(f.path())))
				} else if folder != nil {
					f.entry.SetText(filepath.FromSlash(folder.Path()))
				}
			}, w.win))
		}))
	}
	f.Container = container.NewBorder(nil, nil, nil, buttons, f.entry)
	return f
}

// path returns what was typed, less the quotes that a file manager's "copy as path" adds.
func (f pathField) path() string { return strings.Trim(strings.TrimSpace(f.entry.Text), `"`) }

// unused returns a path in dir, like the one named, that nothing has yet.
func unused(dir, name string) string {
	name = strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '-'
		}
		return r
	}, name)
	path, extension := filepath.Join(dir, name), filepath.Ext(name)
	for n := 2; exists(path); n++ {
		path = filepath.Join(dir, fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), n, extension))
	}
	return path
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func home(folders ...string) string {
	dir, _ := os.UserHomeDir()
	return filepath.Join(append([]string{dir}, folders...)...)
}

const exportFolderKey = "exportFolder"

// A saving is a file for the user to keep. It is listed, with its hash, in the working papers.
type saving struct {
	title, name string
	// formats, if any, are offered, and the name's extension then follows the choice.
	formats []document.Format
	// options, if any, are shown under the path.
	options fyne.CanvasObject
	// prepare runs on the UI thread, and returns what writes the file.
	prepare func(document.Format) (func(context.Context, io.Writer) error, error)
}

func (s *session) save(file saving) {
	preferences := s.app.Preferences()
	if file.formats != nil {
		file.name += "." + string(file.formats[0])
	}
	target := s.pathField(unused(preferences.StringWithFallback(exportFolderKey, home()), file.name), aNewName)
	body := look.Column(labelled("Save as", target.Container, ""))
	if len(file.formats) > 1 {
		body.Add(labelled("Format", formatChoice(file.formats, target), ""))
	}
	if file.options != nil {
		body.Add(file.options)
	}
	var warnedOf string
	s.ask(file.title, 600, body, "Save", func(m *modal) {
		path := target.path()
		format, err := document.FormatOf(path)
		if file.formats != nil && err != nil {
			m.fail(err)
			return
		}
		write, err := file.prepare(format)
		if err == nil && exists(path) && warnedOf != path {
			warnedOf, err = path, errors.New("there is a file of that name. Press Save again to replace it")
		}
		if err != nil {
			m.fail(err)
			return
		}
		m.finish(func(ctx context.Context, _ replica.Progress) error {
			_, err := s.ws.Papers.WriteFile(path, file.title, func(w io.Writer) error { return write(ctx, cancellable{ctx, w}) })
			return err
		}, func() {
			preferences.SetString(exportFolderKey, filepath.Dir(path))
			s.announce("Saved " + path)
			s.refresh()
		})
	})
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

func formatChoice(formats []document.Format, target pathField) fyne.CanvasObject {
	names := map[document.Format]string{document.XLSX: "Excel workbook", document.CSV: "CSV", document.PDF: "PDF", document.Markdown: "Markdown"}
	var options []look.Option
	for _, format := range formats {
		options = append(options, look.Option{Value: string(format), Label: names[format]})
	}
	return look.NewChoice(options, string(formats[0]), func(format string) {
		target.entry.SetText(strings.TrimSuffix(target.path(), filepath.Ext(target.path())) + "." + format)
	})
}

// saveBytes saves a file that needs no choices made.
func (s *session) saveBytes(title, name string, content func(context.Context) ([]byte, error)) {
	s.save(saving{title: title, name: name, prepare: func(document.Format) (func(context.Context, io.Writer) error, error) {
		return func(ctx context.Context, w io.Writer) error {
			data, err := content(ctx)
			if err == nil {
				_, err = w.Write(data)
			}
			return err
		}, nil
	}})
}

var tableFormats = []document.Format{document.XLSX, document.CSV, document.PDF, document.Markdown}

// saveDocument saves what build makes, once the replica has passed its check.
func (s *session) saveDocument(title, name string, formats []document.Format, build func(context.Context, document.Format) (document.Document, error)) {
	if s.asOf != "" {
		name += "-as-of-" + string(s.asOf)
	}
	s.save(saving{title: title, name: name, formats: formats, prepare: func(format document.Format) (func(context.Context, io.Writer) error, error) {
		return func(ctx context.Context, w io.Writer) error {
			if err := s.awaitCheck(ctx); err != nil {
				return err
			}
			built, err := build(ctx, format)
			if err != nil {
				return err
			}
			return document.Write(w, format, built)
		}, nil
	}})
}
