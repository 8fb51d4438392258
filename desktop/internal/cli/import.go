package cli

import (
	"errors"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

type importCommand struct {
	Kind    string   `arg:"" help:"One of ${importable}."`
	Files   []string `arg:"" name:"file" help:"CSV or XLSX; or, for ARs, the saved pages of a reply of the FCA Register, or their folder."`
	DryRun  bool     `help:"Show the records that would be made, and send nothing."`
	Replica string   `short:"r" placeholder:"DIR" help:"Import through this replica's server, and confirm the import from its log."`
	accountFlags
	Sheet       string           `placeholder:"NAME" help:"The workbook's sheet to read."`
	Encoding    string           `placeholder:"NAME" help:"The text's encoding, such as windows-1252, if the file does not mark it."`
	Map         []string         `sep:"none" placeholder:"RULE" help:"HEADING=FIELD reads a column into a field, or with none leaves it out. FIELD:WORD=VALUE reads a word as one of a field's choices, and AR:NAME=AR a name as an AR. May be repeated."`
	Repeats     importer.Repeats `enum:",keep,skip" default:"" placeholder:"keep|skip" help:"What to do with a row that nothing tells from an earlier one."`
	SkipChanged bool             `help:"Go on when a row differs from the record that the firm has, which stays as it is."`
}

func (importCommand) Help() string {
	return "An import is all or nothing, and skips records that the firm already has. It needs an admin's step-up. " +
		"With no replica it signs in first, so COUNTERFOIL_CODE must then hold two codes, with a comma between " +
		"them.\n\n" +
		example("import ars register.csv --dry-run", "import ars register-pages --replica firm",
			"import breaches log.xlsx --replica firm --map Rating=severity --map severity:High=material")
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
		return c.read(viewFlags{replicaFlag: replicaFlag{i.Replica}}, func(r reading) error {
			preview, err := i.against(file, r.view.Firm().FRN, inView(r.view))
			if err != nil {
				return err
			}
			return i.show(c, preview)
		})
	case i.Replica != "":
		return i.throughReplica(c, file)
	}
	return i.direct(c, file)
}

// A lister returns all the firm's records of a kind.
type lister func(*record.Kind) ([]record.Record, error)

func inView(v *view.View) lister {
	return func(kind *record.Kind) ([]record.Record, error) { return v.List(kind, uuid.Nil) }
}

// against reads the file beside the firm's records.
func (i *importCommand) against(file *importer.File, frn string, list lister) (importer.Preview, error) {
	if err := file.Reply.CheckPrincipal(frn); err != nil {
		return importer.Preview{}, i.unfit(err)
	}
	ars, err := list(record.ARs)
	if err != nil {
		return importer.Preview{}, err
	}
	register := make([]*record.AR, len(ars))
	for n, ar := range ars {
		register[n] = ar.(*record.AR)
	}
	held, err := list(file.Kind)
	preview := file.Read(register, time.Now())
	preview.CompareWith(held, i.SkipChanged)
	return preview, err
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
	var typed review.Credentials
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
	preview, err := i.against(file, v.Firm().FRN, inView(v))
	if err != nil {
		return err
	}
	return i.send(c, preview, &typed, func(request api.Import) (client.Receipt, error) {
		return w.Do(c.ctx, review.Import(file.Kind, request), &typed)
	})
}

func (i *importCommand) direct(c *console, file *importer.File) error {
	_, server, err := i.server(client.Server{})
	if err != nil {
		return err
	}
	var typed review.Credentials
	if err := c.signInWith(&typed, 2); err != nil {
		return err
	}
	signIn, err := typed.SignIn(c.ctx, server, i.Firm, i.Email)
	if err != nil {
		return err
	}
	if _, err := server.SignIn(c.ctx, signIn); err != nil {
		return err
	}
	defer server.SignOut(c.ctx) //nolint:errcheck // The session is not kept, and expires anyway.
	list := func(kind *record.Kind) ([]record.Record, error) {
		if kind == record.LedgerEntries {
			return nil, nil // A ledger is long, and the server itself refuses an entry that contradicts it.
		}
		return server.List(c.ctx, kind)
	}
	firm, err := server.Firm(c.ctx)
	if err != nil {
		return err
	}
	preview, err := i.against(file, firm.FRN, list)
	if err != nil {
		return err
	}
	return i.send(c, preview, &typed, func(request api.Import) (client.Receipt, error) {
		stepUp, err := typed.StepUp(c.ctx, server, i.Firm, i.Email, api.StepUp{})
		if err != nil {
			return client.Receipt{}, err
		}
		token, err := server.StepUp(c.ctx, stepUp)
		if err != nil {
			return client.Receipt{}, err
		}
		c.note("With no replica, the result is the server's own word. Use --replica to have it verified and countersigned.")
		return server.Import(c.ctx, client.Authority{StepUp: token.Token}, file.Kind, request)
	})
}

// send puts a code for the step-up in typed, and then writes.
func (i *importCommand) send(c *console, preview importer.Preview, typed *review.Credentials,
	write func(api.Import) (client.Receipt, error)) error {
	if err := c.vet(preview); err != nil {
		return err
	}
	if err := c.credentials(typed, "step up"); err != nil {
		return err
	}
	receipt, err := write(preview.Request(i.source()))
	if errors.Is(err, review.ErrDiffers) {
		return err
	} else if errors.Is(err, review.ErrUnconfirmed) {
		return advise(err, "Sync, and look for the records before you import them again.")
	} else if err != nil {
		return refusedImport(preview, err)
	}
	c.emit(receipt.Imported)
	c.say("Imported %s, and skipped %d that the firm already had.",
		evidence.Count(receipt.Imported.Added, "record", "records"), receipt.Imported.Skipped)
	return nil
}
