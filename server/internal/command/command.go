// Package command is the command line of counterfoil-server.
package command

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/shared/release"
)

type commands struct {
	Version kong.VersionFlag `env:"-" help:"Print the version."`

	Serve    serve            `cmd:"" help:"Serve the API and the ARs' portal."`
	Migrate  migrate          `cmd:"" help:"Set up or upgrade the database, and make the key folder."`
	Tenant   tenant           `cmd:"" help:"Manage firms."`
	Operator operatorCommands `cmd:"" help:"Manage the people who run the service, and read their log."`

	Key       keyCommands  `cmd:"" help:"Show or rotate a firm's signing key."`
	Cosign    cosign       `cmd:"" help:"Ask the witnesses to cosign a firm's log now."`
	Retention retain       `cmd:"" help:"Delete what is past its retention period, now."`
	Hold      holdCommands `cmd:"" help:"Set or lift a legal hold."`

	Check     checkNow  `cmd:"" help:"Check every firm's log, records, attachments and durable copy, now."`
	Restore   restore   `cmd:"" help:"Rebuild a firm's log and records from the durable copy or a pack."`
	Readmit   readmit   `cmd:"" help:"Send links to the users whom a restore left with no password."`
	AdmitLoss admitLoss `cmd:"" help:"Admit in a firm's log that evidence is gone for good."`

	Demo     demoServe `cmd:"" help:"Serve two invented firms from a private PostgreSQL, on loopback."`
	DemoCode demoCode  `cmd:"" help:"Print the current authenticator code of a demo account."`
}

// Main runs a command and returns its exit code: 0 if all is well, 1 if the
// evidence failed a check, and 2 for anything else.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	slog.SetDefault(slog.New(slog.NewJSONHandler(os.Stderr, nil)))

	parsed, err := newParser(ctx).Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "counterfoil-server: %v\nRun counterfoil-server --help for the commands and their flags.\n", err)
		return 2
	}
	if err := parsed.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "counterfoil-server:", err)
		if refusal.Of(err).Code == refusal.LogIntegrity {
			return 1
		}
		return 2
	}
	return 0
}

func newParser(ctx context.Context, more ...kong.Option) *kong.Kong {
	return kong.Must(new(commands), append(more,
		kong.Name("counterfoil-server"), kong.Description("Counterfoil's server. Each flag can also be set in the environment, as shown."),
		kong.Vars{"version": release.Describe("counterfoil-server")}, kong.DefaultEnvars("COUNTERFOIL"), kong.BindTo(ctx, (*context.Context)(nil)),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}), kong.Help(helpWithExample))...)
}
