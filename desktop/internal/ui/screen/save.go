package screen

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/replica"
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
	Prepare func() (Saver, error)
}

// A Saver writes a file, in the background.
type Saver = func(ctx context.Context, path string, progress replica.Progress) (papers.Export, error)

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
		_, formatErr := document.FormatOf(path)
		save, err := file.Prepare()
		if file.Formats != nil {
			err = cmp.Or(formatErr, err)
		}
		if err != nil {
			d.Fail(err)
			return
		}
		var saved papers.Export
		d.Finish(func(ctx context.Context) (err error) {
			if window.Exists(path) && path != mayReplace {
				mayReplace = path
				return errors.New("there is a file of that name. Press Save again to replace it")
			}
			saved, err = save(ctx, path, d.Progress)
			return err
		}, func() {
			e.App.Preferences().SetString(exportFolderKey, filepath.Dir(path))
			e.Announce("Saved " + path)
			e.Redraw(PapersPage)
			if saved.Warning != "" {
				e.Tell("Some characters could not be printed", saved.Warning)
			}
		})
	}).ClosesOnLock = true
}

var formatNames = map[document.Format]string{
	document.XLSX: "Excel workbook", document.DOCX: "Word document", document.Markdown: "Markdown",
}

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

// SaveWith saves a file that has no options.
func (e Env) SaveWith(title, name string, formats []document.Format, save Saver) {
	e.Save(File{Title: title, Name: name, Formats: formats, Prepare: func() (Saver, error) { return save, nil }})
}

// Verified returns a [Saver] that waits for the present view to be verified.
func (e Env) Verified(save func(context.Context, *review.Verified, string) (papers.Export, error)) Saver {
	v := e.View
	return func(ctx context.Context, path string, progress replica.Progress) (papers.Export, error) {
		verified, err := e.Review.Verified(ctx, v, progress)
		if err != nil {
			return papers.Export{}, err
		}
		return save(ctx, verified, path)
	}
}

// DatedName adds the date in view, if it is not today, to a file's name.
func (e Env) DatedName(name string) string {
	return name + widget.If(e.View.AsOf == "", "", "-as-of-"+string(e.View.AsOf))
}

// SaveDocument saves what build makes of the present view.
func (e Env) SaveDocument(title, name string, formats []document.Format, build review.Builder) {
	export := func(ctx context.Context, v *review.Verified, path string) (papers.Export, error) {
		return v.Export(ctx, path, build)
	}
	e.SaveWith(title, e.DatedName(name), formats, e.Verified(export))
}

// TableFormats are those in which a table can be exported.
var TableFormats = []document.Format{document.XLSX, document.CSV, document.PDF, document.DOCX, document.Markdown}

// ExportTable is [Env.SaveDocument] for a table that cannot fail to be built.
func (e Env) ExportTable(title, name string, build func(*view.View, document.Format) document.Document) {
	e.SaveDocument(title, name, TableFormats,
		func(v *view.View, format document.Format) (document.Document, error) {
			return build(v, format), nil
		})
}
