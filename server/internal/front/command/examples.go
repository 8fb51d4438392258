package command

import (
	"fmt"

	"github.com/alecthomas/kong"
)

// examples holds the arguments of an example, by command. Settings that every
// command shares, such as the database's URL, are left to the environment.
var examples = map[string]string{
	"serve":   "--listen :8443 --tls-cert chain.pem --tls-key key.pem",
	"doctor":  "--tls-cert chain.pem --tls-key key.pem --send-to operator@example.com",
	"migrate": "--owner-url postgres://counterfoil_owner@127.0.0.1/counterfoil",

	"tenant create": "example --name 'Example Principal Ltd' --frn 990001 " +
		"--admin-name 'Example Admin' --admin-email admin@example.com",
	"tenant key":       "example",
	"tenant recover":   "example admin@example.com --lost invitation",
	"tenant list":      "--control-url http://127.0.0.1:8444",
	"tenant check":     "example",
	"tenant suspend":   "example --reason 'At the request of the firm.'",
	"tenant reinstate": "example --reason 'Resolved.'",
	"tenant terminate": "example --reason 'The contract has ended.'",
	"tenant gates":     "example --disable import,ledger --reason 'Not in the pilot.'",
	"tenant exports":   "example --limit 10",

	"tenant credential issue":  "example warehouse --days 90 --reason 'Monthly reporting.'",
	"tenant credential list":   "example",
	"tenant credential revoke": "example 0199c82c-c000-7000-8000-000000000001 --reason 'No longer used.'",

	"operator bootstrap": "example-root",
	"operator add":       "example-ops --role ops",
	"operator list":      "--control-url http://127.0.0.1:8444",
	"operator disable":   "example-ops --reason 'Has left.'",
	"operator renew":     "--control-url http://127.0.0.1:8444",
	"operator log":       "--limit 30",

	"key show":   "example",
	"key rotate": "example --reason 'Yearly change.'",
	"key revoke": "example --from 4812 --reason 'Stolen.' --out example.revocation",
	"stamp":      "example --tsa https://tsa.example.com",
	"cosign":     "example",
	"retention":  "example --dry-run",
	"hold set":   "example --reason 'A regulatory enquiry.'",
	"hold lift":  "example --reason 'The enquiry has ended.'",

	"check":      "example --json",
	"restore":    "example --key example.key --owner-url postgres://counterfoil_owner@127.0.0.1/counterfoil",
	"readmit":    "example admin@example.com",
	"admit-loss": "example --reason 'Disk failure.'",

	"backup":         "/var/backups/counterfoil/monday",
	"restore-backup": "monday --owner-url postgres://counterfoil_owner@127.0.0.1/counterfoil",
	"stop-writes":    "example",
	"resume-writes":  "example",

	"demo":      "--dir demo",
	"demo-code": "--dir demo admin@example.com",
}

// helpWithExample ends the help with an example: for a group of commands, that of its first.
func helpWithExample(options kong.HelpOptions, parsed *kong.Context) error {
	if err := kong.DefaultHelpPrinter(options, parsed); err != nil {
		return err
	}
	node := parsed.Selected()
	if node == nil {
		node = parsed.Model.Node
	}
	for len(node.Children) > 0 {
		node = node.Children[0]
	}
	_, err := fmt.Fprintf(parsed.Stdout, "\nExample:\n  %s %s\n", node.FullPath(), examples[node.Path()])
	return err
}
