package cli

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

type templateCommand struct {
	Kind string `arg:"" help:"One of ${importable}."`
	Out  string `short:"o" placeholder:"FILE" help:"A new .csv or .xlsx file to write. If left out, CSV is printed."`
}

func (templateCommand) Help() string {
	return "The template has every heading that an import reads, and one invented row to replace.\n\n" +
		example("template ledger --out ledger.xlsx")
}

func importableKind(name string) (*record.Kind, error) {
	kind := record.Lookup(strings.ToLower(name))
	if !slices.Contains(importer.Kinds(), kind) {
		return nil, advise(misusef("%.60q is not a kind that can be imported", name), "Choose from %s.",
			routes(importer.Kinds()))
	}
	return kind, nil
}

func (t *templateCommand) Run(c *console) error {
	kind, err := importableKind(t.Kind)
	switch {
	case err != nil:
		return err
	case t.Out != "":
		return t.write(c, report.Template(kind))
	case !c.json:
		return document.Write(c.out, document.CSV, report.Template(kind))
	}
	header, example := importer.Template(kind)
	for i, heading := range header {
		c.emit(struct {
			Heading string `json:"heading"`
			Example string `json:"example,omitzero"`
		}{heading, example[i]})
	}
	return nil
}

// write never replaces a file, which may be an earlier template that has been filled in.
func (t *templateCommand) write(c *console, d document.Document) error {
	format, _ := document.FormatOf(t.Out)
	if format != document.CSV && format != document.XLSX {
		return advise(misusef("a template cannot be written as %s", t.Out), "End the file's name in .csv or .xlsx.")
	}
	var content bytes.Buffer
	if err := document.Write(&content, format, d); err != nil {
		return err
	}
	file, err := os.OpenFile(t.Out, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return advise(misusef("%s already exists", t.Out), "Choose another name.")
	} else if err != nil {
		return err
	}
	_, err = content.WriteTo(file)
	if err = errors.Join(err, file.Close()); err == nil {
		c.emit(struct {
			Path string `json:"path"`
		}{t.Out})
		c.say("Wrote %s.", t.Out)
	}
	return err
}
