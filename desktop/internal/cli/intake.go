package cli

import (
	"errors"
	"io/fs"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/vault"
)

type intakeCommand struct {
	Paths    []string `arg:"" name:"file" help:"The firm's files and folders: spreadsheets, pages of the FCA Register, and documents."`
	Replica  string   `short:"r" placeholder:"DIR" help:"The intake's folder. The first delivery makes it."`
	FirmName string   `placeholder:"NAME" help:"The principal firm's name."`
	FRN      string   `name:"frn" placeholder:"FRN" help:"The principal firm's FRN."`
	From     string   `placeholder:"WHO" help:"Who gave you the files."`
	Covers   string   `placeholder:"FROM..TO" help:"The period for which the firm states that its registers are whole."`
	Kind     string   `placeholder:"KIND" help:"Read every table as this kind: ${importable}."`
	Sheet    string   `placeholder:"NAME" help:"Read only this sheet of each workbook."`
	Encoding string   `placeholder:"NAME" help:"The encoding of text files that do not mark theirs, such as windows-1252."`
	Map      []string `sep:"none" placeholder:"RULE" help:"HEADING=FIELD, FIELD:WORD=VALUE or AR:NAME=AR, as for import. Each is saved for later deliveries. May be repeated."`
	DryRun   bool     `help:"Say what would be sealed, and change nothing."`
	tsaFlag
	rootsFlag
}

func (intakeCommand) Help() string {
	return "Each run is one delivery, sealed under your own key. It needs no server, network or account. A row that " +
		"cannot be read becomes a query for the firm and does not stop the rest, so the exit code is 0 once the " +
		"delivery is sealed.\n\n" +
		example(`intake delivery --replica review --firm-name "Example Network Ltd" --frn 990001 --covers 2025-01-01..2025-12-31`,
			"intake delivery --replica review --map severity:High=material",
			"export queries --replica review --out queries.xlsx")
}

func (i *intakeCommand) handover() (h intake.Handover, err error) {
	h = intake.Handover{
		Paths: i.Paths, Skip: i.Replica, FirmName: i.FirmName, FRN: i.FRN, From: i.From, Sheet: i.Sheet, Encoding: i.Encoding,
	}
	if i.Replica == "" && !i.DryRun {
		return h, misusef("give --replica, or --dry-run")
	}
	if i.Kind != "" {
		if h.Kind, err = importableKind(i.Kind); err != nil {
			return h, err
		}
	}
	if i.Covers != "" {
		if h.Covers, err = intake.ParsePeriod(i.Covers); err != nil {
			return h, misusef("--covers: %v", err)
		}
	}
	for _, rule := range i.Map {
		if err := h.Mapping.Add(h.Kind, rule); err != nil {
			return h, misusef("--map: %v", err)
		}
	}
	return h, nil
}

func (i *intakeCommand) Run(c *console) error {
	spareMemory()
	h, err := i.handover()
	if err != nil {
		return err
	}
	if i.Replica != "" && vault.Exists(i.Replica) {
		return i.later(c, h)
	}
	var passphrase string
	if !i.DryRun {
		if passphrase, err = c.newReplica(i.Replica); err != nil {
			return err
		}
	}
	draft, err := review.ReadFirstDelivery(c.ctx, h, c.progress("Reading"))
	if err != nil || i.DryRun {
		return c.delivered(nil, draft, err)
	}
	r, err := review.StartIntake(c.ctx, i.Replica, passphrase, draft, c.progress("Sealing"))
	if err != nil {
		return err
	}
	defer r.Close()
	return i.stamped(c, r, draft)
}

// stamped has a delivery that is sealed stamped too, if that was asked for, and says what became of it.
func (i *intakeCommand) stamped(c *console, r *review.Review, draft *intake.Draft) error {
	var stamps []evidence.Stamped
	unstamped := i.trust(c, r)
	if unstamped == nil && i.TSA.all != nil {
		stamps, unstamped = r.StampIntake(c.ctx, i.TSA.all, c.progress("Verifying"))
	}
	if err := c.delivered(r, draft, nil); err != nil {
		return err
	}
	for _, stamped := range stamps {
		c.say("%s", stamped)
	}
	if unstamped != nil {
		return advise(unstamped, "The delivery is sealed all the same. Stamp it later, with counterfoil stamp.")
	}
	return nil
}

func (i *intakeCommand) later(c *console, h intake.Handover) error {
	r, err := c.unlock(i.Replica)
	if err != nil {
		return err
	}
	defer r.Close()
	draft, err := r.ReadDelivery(c.ctx, h, c.progress("Reading"))
	if err != nil || i.DryRun || draft.Repeats {
		return c.delivered(nil, draft, err)
	}
	if err := r.SealDelivery(c.ctx, draft, c.progress("Sealing")); err != nil {
		return c.delivered(r, draft, err)
	}
	return i.stamped(c, r, draft)
}

// A deliveryOutcome is what intake prints. Its counts are those of the delivery's record.
type deliveryOutcome struct {
	*assurance.Assurance
	Sealed   bool               `json:"sealed"`
	Delivery *record.Delivery   `json:"delivery"`
	Sheets   []intake.Table     `json:"sheets"`
	Unknown  []importer.Unknown `json:"unknown"`
}

// The most queries and unknown words that the text gives.
const (
	mostQueries = 10
	mostUnknown = 20
)

// delivered says what became of a delivery. sealedIn is nil if it was not sealed.
func (c *console) delivered(sealedIn *review.Review, draft *intake.Draft, err error) error {
	c.endProgress()
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return advise(err, "Nothing was taken in.")
	} else if err != nil {
		return err
	}
	outcome := deliveryOutcome{Sealed: sealedIn != nil, Delivery: draft.Delivery, Sheets: draft.Tables, Unknown: draft.Unknown}
	if sealedIn != nil {
		outcome.Assurance = new(assurance.Of(sealedIn.Replica.State(), sealedIn.Replica.Now()))
	}
	c.emit(outcome)
	if err := c.sayTables(draft); err != nil {
		return err
	}
	c.say("%s", view.DescribeDelivery(draft.Delivery))
	for _, q := range draft.Queries[:min(len(draft.Queries), mostQueries)] {
		c.say("Query: %s: %s", q.Title(), q.Cause)
	}
	for _, u := range draft.Unknown[:min(len(draft.Unknown), mostUnknown)] {
		c.note("%s", adviceOn(u))
	}
	switch {
	case draft.Repeats:
		c.say("The last delivery had just these files, so nothing was sealed.")
	case sealedIn == nil:
		c.say("This was a dry run: nothing was sealed.")
	default:
		c.say("%s", outcome.Intact().Text)
	}
	if sealedIn != nil && draft.Queries != nil {
		c.say("For all the queries: counterfoil export queries --replica %s --out queries.xlsx", sealedIn.Dir())
	}
	return nil
}

func (c *console) sayTables(draft *intake.Draft) error {
	var rows [][]string
	number := func(n int) string { return evidence.Number(int64(n)) }
	for _, t := range draft.Tables {
		rows = append(rows, []string{t.File, t.Sheet, number(t.Rows), number(t.Records), number(t.Queries),
			number(t.NotData), t.ReadAs})
		for _, note := range t.Notes[:min(len(t.Notes), mostQueries)] {
			c.note("Note: %s: %s", t.Name(), note)
		}
	}
	for _, note := range draft.Delivery.Notes {
		c.note("Note: %s", note)
	}
	return c.table(textTable("File, Sheet, Rows, Records, Queries, Not data, Read as", "No file is a register.", rows))
}
