package command

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/alecthomas/kong"
	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/demo"
	"example.com/counterfoil/server/internal/upkeep/integrity"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

type checkNow struct {
	app.Config `embed:""`
	Slug       string `arg:"" optional:"" help:"The firm. Every firm, by default."`
	Dir        string `placeholder:"DIR" help:"Check the demo that is running from this folder."`
	JSON       bool   `name:"json" help:"Print one JSON object for each firm."`
}

// BeforeReset lets --dir stand in for --database-url, which every other command requires.
func (c *checkNow) BeforeReset(parsed *kong.Context) error {
	for _, flag := range parsed.Flags() {
		if flag.Name == "database-url" {
			flag.Required = false
		}
	}
	return nil
}

func (c *checkNow) Run(ctx context.Context) error {
	if c.Dir != "" {
		manifest, err := demo.Running(c.Dir)
		if err != nil {
			return err
		}
		c.Config = app.Defaults()
		c.DatabaseURL, c.Instance = manifest.AppDatabaseURL, "local"
		c.Keys, c.Files = filepath.Join(c.Dir, "keys"), filepath.Join(c.Dir, "attachments")
	} else if c.DatabaseURL == "" {
		return errors.New("say what to check: --database-url for a server, or --dir for a running demo")
	}
	return withFirms(ctx, c.Config, c.Slug, func(server *app.App, tenants ...uuid.UUID) error {
		if len(tenants) == 0 && !c.JSON {
			fmt.Println("The database has no firms.")
		}
		return checkFirms(ctx, server, c.JSON, tenants...)
	})
}

func checkFirms(ctx context.Context, server *app.App, asJSON bool, tenants ...uuid.UUID) (trouble error) {
	failed := 0
	for _, tenant := range tenants {
		report, err := server.Integrity().Check(ctx, tenant)
		if err != nil {
			trouble = errors.Join(trouble, fmt.Errorf("check %s: %w", tenant, err))
			continue
		}
		if !report.OK {
			failed++
		}
		if !asJSON {
			printReport(report)
		} else if line, err := json.Marshal(report); err != nil {
			return err
		} else {
			fmt.Printf("%s\n", line)
		}
	}
	if failed > 0 {
		return errors.Join(refusal.New(refusal.LogIntegrity, "%d of %d firms failed the integrity check",
			failed, len(tenants)), trouble)
	}
	return trouble
}

func printReport(r integrity.Report) {
	if r.OK {
		fmt.Printf("%s: intact. Entries: %s. Records: %s. Attachments: %d. Entries in the durable copy: %s.\n",
			r.Firm, evidence.Number(r.Entries), evidence.Number(int64(r.Records)), r.Files, evidence.Number(r.Copied))
	} else {
		fmt.Printf("%s: FAILED.\n", r.Firm)
	}
	for _, finding := range r.Findings {
		fmt.Printf("  %-11s %s\n", finding.Area, finding.Message)
	}
	if more := r.Failures - len(r.Findings); more > 0 {
		fmt.Printf("  and %d more\n", more)
	}
	for _, warning := range r.Warnings {
		fmt.Printf("  Warning: %s\n", warning)
	}
	if r.Losses > 0 {
		fmt.Printf("  Losses admitted in this log: %d.\n", r.Losses)
	}
	for _, line := range r.NextSteps() {
		fmt.Println("  " + printable(line))
	}
}
