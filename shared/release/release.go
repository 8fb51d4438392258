// Package release says which Counterfoil a program is.
package release

import (
	"runtime"
	"runtime/debug"
	"strings"
)

// The Makefile has the linker set these from FyneApp.toml. A program from a bare
// go build keeps the values here, and so keeps its preferences apart.
var (
	id      = "counterfoil-development"
	name    = "Counterfoil"
	version = "development"
)

// ID names the app to the operating system.
func ID() string { return id }

// Name is the product's name, for people.
func Name() string { return name }

// Version is the product's version, such as 1.2.0.
func Version() string { return version }

// Describe returns what program prints for --version: one line, with the commit if Go recorded it.
func Describe(program string) string {
	details := []string{runtime.GOOS + "/" + runtime.GOARCH, runtime.Version()}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				details = append(details, "commit "+setting.Value)
			case setting.Key == "vcs.modified" && setting.Value == "true":
				details = append(details, "modified")
			}
		}
	}
	return program + " " + version + " (" + strings.Join(details, ", ") + ")"
}
