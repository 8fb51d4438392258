package cli

import (
	"errors"
	"path/filepath"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

type importCommand struct {
	Kind    string `arg:"" help:"One of ${importable}."`
	File    string `arg:"" help:"CSV or XLSX; or, for ARs, a saved reply of the FCA Register."`
	DryRun  bool   `help:"Show the records that would be made, and send nothing."`
	Replica string `short:"r" placeholder:"DIR" help:"Import through this replica's server, and confirm the import from its log."`
	accountFlags
	Sheet    string            `placeholder:"NAME" help:"The workbook's sheet to read."`
	Encoding string            `placeholder:"NAME" help:"The text's encoding, such as windows-1252, if the file does not mark it."`
	Map      map[string]string `mapsep:"none" placeholder:"HEADING=FIELD" help:"Read a column into this field, or leave it out if none is given. May be repeated."`
}

func (importCommand) Help() string {
	return "An import is all or nothing, and skips records that the firm already has. It needs an admin's step-up. " +
		"With no replica it signs in first, so COUNTERFOIL_CODE must then hold two codes, with a comma between them.\n\n" +
		example("import ars register.csv --dry-run", "import ars register.csv --replica firm")
}

func (i *importCommand) Run(c *console) error {
	if !i.DryRun && i.Replica == "" && !i.complete() {
		return misusef("give --dry-run, or --replica, or all of --server, --firm and --email")
	}
	file, err := i.open()
	if err != nil {
		return err
	}
	// What is wrong with the file alone is found before a code is spent.
	preview := file.Read(nil, time.Now())
	switch {
	case preview.Err() != nil || i.DryRun && i.Replica == "":
		return i.show(c, preview)
	case i.DryRun:
		return c.read(viewFlags{replicaFlag: replicaFlag{i.Replica}}, func(r reading) error { return i.show(c, against(file, r.view)) })
	case i.Replica != "":
		return i.throughReplica(c, file)
	}
	return i.direct(c, file)
}

func against(file *importer.File, v *view.View) importer.Preview {
	return file.Read(append([]*record.AR{}, view.All[*record.AR](v, uuid.Nil)...), time.Now())
}

func (i *importCommand) throughReplica(c *console, file *importer.File) error {
	w, err := c.unlock(i.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	if err := i.apply(c, w); err != nil {
		return err
	}
	var typed workspace.Credentials
	if err := c.sync(w, &typed, 2); err != nil {
		return err
	}
	v, err := c.view(w, moment{})
	if err != nil {
		return err
	}
	if _, err := file.Kind.Authorise(v.Actor(), record.Import, nil); err != nil {
		return err
	}
	return i.send(c, against(file, v), &typed, func(request api.Import) (client.Receipt, error) {
		return w.Do(c.ctx, workspace.Import(file.Kind, request), &typed)
	})
}

func (i *importCommand) direct(c *console, file *importer.File) error {
	_, server, err := i.server(client.Server{})
	if err != nil {
		return err
	}
	var typed workspace.Credentials
	if err := c.signInWith(&typed, 2); err != nil {
		return err
	}
	if _, err := server.SignIn(c.ctx, api.SignIn{Firm: i.Firm, Email: i.Email, Password: typed.Password, Code: typed.Code}); err != nil {
		return err
	}
	defer server.SignOut(c.ctx) //nolint:errcheck // The session is not kept, and expires anyway.
	ars, err := server.List(c.ctx, record.ARs)
	if err != nil {
		return err
	}
	register := make([]*record.AR, len(ars))
	for n, ar := range ars {
		register[n] = ar.(*record.AR)
	}
	return i.send(c, file.Read(register, time.Now()), &typed, func(request api.Import) (client.Receipt, error) {
		token, err := server.StepUp(c.ctx, api.StepUp{Password: typed.Password, Code: typed.Code})
		if err != nil {
			return client.Receipt{}, err
		}
		return server.Import(c.ctx, client.Authority{StepUp: token.Token}, file.Kind, request)
	})
}

// send puts a code for the step-up in typed, and then writes.
func (i *importCommand) send(c *console, preview importer.Preview, typed *workspace.Credentials, write func(api.Import) (client.Receipt, error)) error {
	if err := c.vet(preview); err != nil {
		return err
	}
	if err := c.credentials(typed, "step up"); err != nil {
		return err
	}
	receipt, err := write(preview.Request(filepath.Base(i.File)))
	if errors.Is(err, workspace.ErrUnconfirmed) {
		return advise(err, "Sync, and look for the records before you import them again.")
	} else if err != nil {
		return refusedImport(preview, err)
	}
	c.emit(receipt.Imported)
	c.say("Imported %s, and skipped %d that the firm already had.", evidence.Count(receipt.Imported.Added, "record", "records"), receipt.Imported.Skipped)
	return nil
}
