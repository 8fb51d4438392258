package cli

import (
	"path/filepath"
	"reflect"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

type exportCommand struct {
	Kind string `arg:"" optional:"" help:"One of ${kinds}; or audit, for the log. Leave it out for a pack."`
	File string `arg:"" optional:"" help:"The same as --out."`
	viewFlags
	outFlags
	Recipient []string `xor:"age" placeholder:"KEY" help:"Encrypt the pack to this age public key. May be repeated."`
	Encrypt   bool     `xor:"age" help:"Encrypt the pack with a passphrase, asked for or from COUNTERFOIL_FILE_PASSPHRASE."`
	listFlags
}

func (exportCommand) Help() string {
	return "A list's format follows its file's extension: .csv, .xlsx, .pdf, .docx or .md.\n\n" +
		example("export --replica review --out pack.zip", "export --replica review --encrypt pack.zip.age",
			"export breaches --replica review --status open --out breaches.xlsx")
}

func (e *exportCommand) Run(c *console) error {
	if e.File == "" && e.Out == "" && e.Kind != audit && record.Lookup(e.Kind) == nil {
		e.Kind, e.File = "", e.Kind
	}
	if err := e.settle(e.File); err != nil {
		return err
	}
	if e.Kind == "" || e.Kind == "pack" {
		return e.pack(c)
	}
	if err := e.check(e.Kind); err != nil {
		return err
	}
	if _, err := document.FormatOf(e.Out); err != nil {
		return misuse(err)
	} else if e.Encrypt || e.Recipient != nil {
		return misusef("only a pack can be encrypted")
	} else if e.Limit > 0 || e.Kind == audit && (e.Text != "" || e.Category != "") {
		// The file's heading says what it leaves out, and could not say these.
		return misusef("--limit, and the log's --text and --category, are only for list")
	}
	return c.rely(e.viewFlags, func(v *review.Verified) error { return c.wrote(v.Export(c.ctx, e.Out, e.document)) })
}

func (e *exportCommand) document(v *view.View, format document.Format) (none document.Document, err error) {
	if e.Kind == audit {
		filter, err := e.filter(v)
		return report.Log(v, filter, format), err
	}
	list, err := e.records(v, e.Kind)
	if err != nil {
		return none, err
	}
	if e.GroupBy == "" {
		return report.List(v, list, format), nil
	}
	groups, err := e.grouping(v, list)
	if err != nil {
		return none, err
	}
	return report.Grouping(v, groups, format), nil
}

func (e *exportCommand) pack(c *console) error {
	encrypted := e.Encrypt || e.Recipient != nil
	if _, err := document.FormatOf(e.Out); err == nil {
		return advise(misusef("a pack is a zip, not a %s file", filepath.Ext(e.Out)),
			"For a list, name its kind first, as in: export breaches --out %s.", e.Out)
	} else if !encrypted && strings.EqualFold(filepath.Ext(e.Out), ".age") {
		return advise(misusef("%s would not be encrypted", e.Out), "Add --encrypt or --recipient.")
	} else if e.AsOf.date != "" || !reflect.ValueOf(e.listFlags).IsZero() {
		return misusef("a pack is the whole signed log, so it takes no filter and no --as-of")
	}
	return c.rely(e.viewFlags, func(v *review.Verified) (err error) {
		encryption := review.Encryption{Recipients: e.Recipient}
		if e.Encrypt {
			if encryption.Passphrase, err = c.filePassphrase(e.Out); err != nil {
				return err
			}
		}
		return c.wrote(v.SavePack(c.ctx, e.Out, encryption))
	})
}
