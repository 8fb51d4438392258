// Command counterfoil-server is Counterfoil's server, and its operator's tool.
package main

import (
	"os"

	"example.com/counterfoil/server/internal/front/command"
)

func main() { os.Exit(command.Main(os.Args[1:])) }
