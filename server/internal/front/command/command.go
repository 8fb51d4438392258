// Package command is the command line of counterfoil-server.
package command

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	"unicode/utf8"

	"github.com/alecthomas/kong"

	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/shared/release"
)

type commands struct {
	Version kong.VersionFlag `env:"-" help:"Print the version."`

	Serve    serve            `cmd:"" group:"Serving" help:"Serve the API and the ARs' portal."`
	Migrate  migrate          `cmd:"" group:"Serving" help:"Set up or upgrade the database, and make the key folder."`
	Doctor   doctor           `cmd:"" group:"Serving" help:"Try each service that the settings name, and say what to fix."`
	Tenant   tenant           `cmd:"" group:"Firms" help:"Manage firms."`
	Operator operatorCommands `cmd:"" group:"Operators" help:"Manage the people who run the service, and read their log."`

	Key       keyCommands  `cmd:"" group:"Keys and retention" help:"Show, rotate or revoke a firm's signing key."`
	Cosign    cosign       `cmd:"" group:"Keys and retention" help:"Ask the witnesses to cosign a firm's log now."`
	Stamp     stampNow     `cmd:"" group:"Keys and retention" help:"Ask the timestamp authorities to stamp a firm's log now."`
	Retention retain       `cmd:"" group:"Keys and retention" help:"Delete what is past its retention period, now."`
	Hold      holdCommands `cmd:"" group:"Keys and retention" help:"Set or lift a legal hold."`

	Check     checkNow  `cmd:"" group:"Recovery" help:"Check every firm's log, records, attachments and durable copy, now."`
	Restore   restore   `cmd:"" group:"Recovery" help:"Rebuild a firm's log and records from the durable copy or a pack."`
	Readmit   readmit   `cmd:"" group:"Recovery" help:"Send links to the users whom a restore left with no password."`
	AdmitLoss admitLoss `cmd:"" group:"Recovery" help:"Admit in a firm's log that evidence is gone for good."`

	Backup        takeBackup    `cmd:"" group:"Recovery" help:"Save the database, keys and attachments as they are now. Servers can go on."`
	RestoreBackup restoreBackup `cmd:"" group:"Recovery" help:"Put a backup into an empty database, with every firm's writes stopped."`
	StopWrites    stopWrites    `cmd:"" group:"Recovery" help:"Stop writes, before serving a database that was put back by other means."`
	ResumeWrites  resumeWrites  `cmd:"" group:"Recovery" help:"Let a stopped firm write again, if its log holds all that was signed."`

	Demo     demoServe `cmd:"" group:"Demo" help:"Serve two invented firms from a private PostgreSQL, on loopback."`
	DemoCode demoCode  `cmd:"" group:"Demo" help:"Print the current authenticator code of a demo account."`
}

// Main runs a command and returns its exit code: 0 if all is well, 1 if the
// evidence failed a check, and 2 for anything else.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	slog.SetDefault(slog.New(slog.NewJSONHandler(os.Stderr, nil)))

	parser := newParser(ctx)
	if len(args) == 0 {
		parser.Stdout, parser.Exit, args = os.Stderr, func(int) { os.Exit(2) }, []string{"--help"}
	}
	for _, arg := range args {
		// The parser would put U+FFFD in place of such bytes, which would name another file or log other words.
		if !utf8.ValidString(arg) {
			complain(fmt.Errorf("the argument %.60q is not UTF-8: set the terminal to UTF-8, or rename the file", arg))
			return 2
		}
	}
	parsed, err := parser.Parse(args)
	if err != nil {
		complain(err)
		return 2
	}
	if err := parsed.Run(); err != nil {
		complain(err)
		if refusal.Of(err).Code == refusal.LogIntegrity {
			return 1
		}
		return 2
	}
	return 0
}

func newParser(ctx context.Context, more ...kong.Option) *kong.Kong {
	return kong.Must(new(commands), append(more,
		kong.Name("counterfoil-server"),
		kong.Description("Counterfoil's server. Each flag can also be set in the environment, as shown."),
		kong.Vars{"version": release.Describe("counterfoil-server")},
		kong.DefaultEnvars("COUNTERFOIL"), kong.BindTo(ctx, (*context.Context)(nil)),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}), kong.Help(helpWithExample))...)
}
