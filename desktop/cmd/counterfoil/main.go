// Command counterfoil syncs, verifies and reviews a firm's supervision record from the command line.
package main

import (
	"os"

	"example.com/counterfoil/desktop/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:])) }
