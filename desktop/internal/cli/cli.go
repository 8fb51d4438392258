// Package cli is the counterfoil command: all that a reviewer can do in the
// window, for a computer with no OpenGL, a screen reader or a script.
// docs/cli.md is its reference.
//
// Each command is a struct that declares its flags and has a Run method. It
// prints only through the [console], and returns errors for [explain] to word.
package cli

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"unicode/utf8"

	"github.com/alecthomas/kong"

	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/release"
)

type commands struct {
	JSON    bool             `help:"Print one JSON object a line on standard output, and nothing else there."`
	Browser bool             `help:"Sign in and step up in your browser, with a passkey or single sign-on."`
	Version kong.VersionFlag `help:"Print the version."`

	Sync     syncCommand     `cmd:"" group:"Evidence" help:"Make a replica from the firm's server, or bring one up to date."`
	Open     openCommand     `cmd:"" group:"Evidence" help:"Make a replica from a pack, or extend one with a later pack."`
	Try      tryCommand      `cmd:"" group:"Evidence" help:"Make a replica of an invented firm, with no server or network."`
	Intake   intakeCommand   `cmd:"" group:"Evidence" help:"Make a replica from a firm's spreadsheets and documents, or add a later delivery."`
	Stamp    stampCommand    `cmd:"" group:"Evidence" help:"Have a timestamp authority stamp your intake."`
	Verify   verifyCommand   `cmd:"" group:"Evidence" help:"Verify a pack, a proof or a replica."`
	Keys     keysCommand     `cmd:"" group:"Evidence" help:"List, compare, endorse or revoke the keys with which users countersign."`
	Erasures erasuresCommand `cmd:"" group:"Evidence" help:"List or apply the lawful erasures that a replica holds back."`

	Status statusCommand `cmd:"" group:"Reading" aliases:"overview" help:"Say how far a replica can be trusted, and what needs attention."`
	List   listCommand   `cmd:"" group:"Reading" help:"List the records of a kind, or the audit log."`
	Show   showCommand   `cmd:"" group:"Reading" help:"Show a record with its history, or one entry of the log."`
	Search searchCommand `cmd:"" group:"Reading" help:"Find words in any version of any record, and in documents."`

	Documents documentsCommand `cmd:"" group:"Reading" help:"List, read or cite the documents, or add outside evidence."`

	Checks   checksCommand   `cmd:"" group:"Reviewing" help:"Test the firm's records against the rules, and look for patterns."`
	Sample   sampleCommand   `cmd:"" group:"Reviewing" help:"Draw a sample that anyone can repeat, and save it in the working papers."`
	Evaluate evaluateCommand `cmd:"" group:"Reviewing" help:"Work out the upper limit of a rate of deviations from a sample."`
	Papers   papersCommand   `cmd:"" group:"Reviewing" help:"Keep your working papers: engagement, notes, tags, ticks and findings."`
	Compare  compareCommand  `cmd:"" group:"Reviewing" help:"Say whether one replica or pack extends another, or where they part."`
	Report   reportCommand   `cmd:"" group:"Reviewing" help:"Write the review's report, a board paper, a self-assessment or an annual review's packet."`

	Due dueCommand `cmd:"" group:"Supervising" help:"List all that is owed across the network, by date and owner, or write it as a calendar."`
	Act actCommand `cmd:"" group:"Supervising" help:"Take one action on a list of records, such as accepting returns, with one code."`

	Proposals proposalsCommand `cmd:"" group:"Supervising" help:"List or approve what takes two people, or say what does."`

	Exposure  exposureCommand  `cmd:"" group:"Books" help:"Total the ledger for each AR, and for the firm."`
	REP025    rep025Command    `cmd:"" group:"Books" name:"rep025" help:"Work out a year's complaints, redress and revenue for each AR."`
	Reconcile reconcileCommand `cmd:"" group:"Books" help:"Compare the firm's ARs with a saved reply of the FCA Register."`

	Prove    proveCommand    `cmd:"" group:"Files" help:"Write one entry with a proof that anyone can verify."`
	Export   exportCommand   `cmd:"" group:"Files" help:"Write a pack, or a list as CSV, XLSX, PDF, DOCX or Markdown."`
	Import   importCommand   `cmd:"" group:"Files" help:"Add records from CSV, XLSX or a reply of the FCA Register."`
	Template templateCommand `cmd:"" group:"Files" help:"Write a file to fill in and import."`
}

const description = `Keep and review a copy of a firm's supervision record that proves itself.

Exit codes: 0 good, 1 the evidence or the data failed a check, 2 anything else.
Secrets are asked for on a terminal, or come from COUNTERFOIL_PASSPHRASE, COUNTERFOIL_PASSWORD and COUNTERFOIL_CODE.

Example:

	counterfoil open pack.zip --key firm.key --replica review
	counterfoil list breaches --replica review`

// Run runs the command that args name, and returns its exit code.
func Run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second interrupt ends work that does not heed the first.
	context.AfterFunc(ctx, stop)

	var root commands
	parser := kong.Must(&root, kong.Name("counterfoil"), kong.Description(description),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true, WrapUpperBound: 100}),
		kong.Vars{"kinds": routes(record.AllKinds()), "importable": routes(importer.Kinds()), "focuses": focusNames()},
		kong.Vars{"terminal": terminalActions(), "version": release.Describe("counterfoil")})
	if len(args) == 0 {
		parser.Stdout, parser.Exit, args = os.Stderr, func(int) { os.Exit(exitTrouble) }, []string{"--help"}
	}
	chosen, err := parser.Parse(args)
	c := newConsole(ctx, root.JSON || err != nil && slices.Contains(args, "--json"))
	c.useBrowser = root.Browser
	if err != nil {
		return c.finish(misuse(err), helpFor(err))
	}
	help := helpCommand(chosen.Selected())
	for _, arg := range args {
		// The parser has put U+FFFD in place of such bytes, which would name another file or seal other words.
		if !utf8.ValidString(arg) {
			return c.finish(advise(misusef("the argument %.60q is not UTF-8", arg),
				"Set the terminal to UTF-8, or rename the file."), help)
		}
	}
	return c.finish(chosen.Run(c), help)
}

// example words the end of a command's help.
func example(lines ...string) string {
	text := "Example:\n"
	for _, line := range lines {
		text += "\n\tcounterfoil " + line
	}
	return text
}
