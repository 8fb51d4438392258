package screen

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
)

const exportFolderKey = "exportFolder"

// A File is something for the user to save. It is listed, with its hash, in the working papers.
type File struct {
	Title, Name string
	// Formats, if any, are offered, and the name's extension then follows the choice.
	Formats []document.Format
	// Options, if any, are shown under the path.
	Options widget.Object
	// Prepare reads the options, on the UI thread, and returns what writes the file.
	Prepare func(document.Format) (Writer, error)
	// Saved, if set, is called on the UI thread once the file is saved.
	Saved func()
}

// A Writer writes a file's content, in the background.
type Writer = func(context.Context, io.Writer) error

// Save asks where to save a file, and saves it.
func (e Env) Save(file File) {
	if file.Formats != nil {
		file.Name += "." + string(file.Formats[0])
	}
	target := e.NewPathField(e.App.Preferences().StringWithFallback(exportFolderKey, window.Home()), file.Name)
	body := widget.Column(widget.Field("Save as", target.Object))
	if len(file.Formats) > 1 {
		body.Add(widget.Field("Format", formatChoice(file.Formats, target)))
	}
	if file.Options != nil {
		body.Add(file.Options)
	}
	var mayReplace string
	e.Ask(file.Title, 600, body, "Save", func(d *window.Dialog) {
		path := target.Path()
		format, formatErr := document.FormatOf(path)
		write, err := file.Prepare(format)
		if file.Formats != nil {
			err = cmp.Or(formatErr, err)
		}
		if err != nil {
			d.Fail(err)
			return
		}
		d.Finish(func(ctx context.Context) error {
			if window.Exists(path) && path != mayReplace {
				mayReplace = path
				return errors.New("there is a file of that name. Press Save again to replace it")
			}
			_, err := e.Workspace.Papers.WriteFile(path, file.Title, func(w io.Writer) error {
				return write(ctx, cancellableWriter{ctx, w})
			})
			return err
		}, func() {
			e.App.Preferences().SetString(exportFolderKey, filepath.Dir(path))
			e.Announce("Saved " + path)
			e.Redraw(PapersPage)
			if file.Saved != nil {
				file.Saved()
			}
		})
	})
}

type cancellableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellableWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

var formatNames = map[document.Format]string{document.XLSX: "Excel workbook", document.Markdown: "Markdown"}

func formatChoice(formats []document.Format, target window.PathField) widget.Object {
	var options []widget.Option
	for _, format := range formats {
		options = append(options,
			widget.Opt(string(format), cmp.Or(formatNames[format], strings.ToUpper(string(format)))))
	}
	return widget.NewChoice(options, string(formats[0]), func(format string) {
		target.Entry.SetText(strings.TrimSuffix(target.Path(), filepath.Ext(target.Path())) + "." + format)
	})
}

// SaveBytes saves a file that needs no choices made.
func (e Env) SaveBytes(title, name string, read Reader[[]byte]) {
	write := func(ctx context.Context, w io.Writer) error {
		data, err := read(ctx)
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
	e.Save(File{Title: title, Name: name, Prepare: func(document.Format) (Writer, error) { return write, nil }})
}

// A Builder makes a document from a view, in the background.
type Builder = func(context.Context, *view.View, document.Format) (document.Document, error)

// SaveDocument saves what build makes of the present view, once the replica has passed
// its check. Every report and export goes through it.
func (e Env) SaveDocument(title, name string, formats []document.Format, build Builder) {
	v := e.View
	if v.AsOf != "" {
		name += "-as-of-" + string(v.AsOf)
	}
	var warning string
	warn := func() {
		if warning != "" {
			e.Tell("Some characters could not be printed", warning)
		}
	}
	e.Save(File{Title: title, Name: name, Formats: formats, Saved: warn, Prepare: func(format document.Format) (Writer, error) {
		return func(ctx context.Context, w io.Writer) error {
			if err := e.AwaitCheck(ctx); err != nil {
				return err
			}
			built, err := build(ctx, v, format)
			if err != nil {
				return err
			}
			warning, err = document.WriteAndWarn(w, format, built)
			return err
		}, nil
	}})
}

// TableFormats are those in which a table can be exported.
var TableFormats = []document.Format{document.XLSX, document.CSV, document.PDF, document.Markdown}

// ExportTable is [Env.SaveDocument] for a table that cannot fail to be built.
func (e Env) ExportTable(title, name string, build func(*view.View, document.Format) document.Document) {
	e.SaveDocument(title, name, TableFormats,
		func(_ context.Context, v *view.View, format document.Format) (document.Document, error) {
			return build(v, format), nil
		})
}
