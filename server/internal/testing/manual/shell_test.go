//go:build linux

package manual

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// runnable are the programs that a block may start. They touch nothing outside the test's folder and servers.
var runnable = strings.Fields(`counterfoil counterfoil-server witnessctl createuser createdb dropdb psql
	base64 cp curl cut head install openssl sed sha256sum tail tar tr`)

var addressOfHost = regexp.MustCompile(`(?:https?|postgres)://(?:\w+@)?([\w.-]+)`)

// A shell is one terminal, whose variables last from block to block. It is
// interpreted, so that the test can stand between it and each program.
type shell struct {
	t      *testing.T
	runner *interp.Runner
	out    transcript
	// local puts the test's addresses and folders in place of the manual's.
	local *strings.Replacer
	// start runs a program, and sudo stands in for the program of that name.
	start, sudo func(*exec.Cmd) error
}

// A transcript takes what the programs of a pipeline print at once.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

// take returns what was printed since it was last called.
func (t *transcript) take() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	defer t.text.Reset()
	return t.text.String()
}

func newShell(t *testing.T, dir, path string) *shell {
	s := &shell{t: t, local: strings.NewReplacer(), start: (*exec.Cmd).Run, sudo: (*exec.Cmd).Run}
	var err error
	s.runner, err = interp.New(interp.Dir(dir), interp.Env(expand.ListEnviron("PATH="+path, "HOME="+dir)),
		interp.Params("-e", "-u", "-o", "pipefail"), interp.StdIO(nil, &s.out, &s.out),
		interp.ExecHandlers(func(interp.ExecHandlerFunc) interp.ExecHandlerFunc { return s.exec }))
	check(t, err)
	return s
}

func (s *shell) exec(ctx context.Context, args []string) error {
	start := s.start
	if args[0] == "sudo" && len(args) > 1 {
		start, args = s.sudo, args[1:]
	}
	if !slices.Contains(runnable, args[0]) {
		return fmt.Errorf("the tests do not run %s: mark the block with <!-- not run: the reason -->", args[0])
	}
	for _, address := range addressOfHost.FindAllStringSubmatch(strings.Join(args, " "), -1) {
		if address[1] != "127.0.0.1" {
			return fmt.Errorf("the tests have nothing to stand in for %s", address[0])
		}
	}
	caller := interp.HandlerCtx(ctx)
	program, err := interp.LookPathDir(caller.Dir, caller.Env, args[0])
	if err != nil {
		return err
	}
	cmd := exec.Command(program, args[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = caller.Dir, caller.Stdin, caller.Stdout, caller.Stderr
	// In a session of its own, a program cannot prompt at the terminal of whoever runs the tests.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	for name := range caller.Env.Each {
		if value := caller.Env.Get(name); value.Exported {
			cmd.Env = append(cmd.Env, name+"="+value.String())
		}
	}
	return start(cmd)
}

func (s *shell) parse(text string) *syntax.File {
	s.t.Helper()
	script, err := syntax.NewParser().Parse(strings.NewReader(text), "")
	check(s.t, err)
	return script
}

// try runs commands until one fails, and returns what they printed. after hears of each as it ends.
func (s *shell) try(text string, after func(command, output string)) (string, error) {
	s.t.Helper()
	var all strings.Builder
	text = s.local.Replace(text)
	for _, statement := range s.parse(text).Stmts {
		err := s.runner.Run(s.t.Context(), statement)
		command, output := text[statement.Pos().Offset():statement.End().Offset()], s.out.take()
		all.WriteString(output)
		if err != nil {
			return all.String(), fmt.Errorf("%s: %w\n%s", command, err, output)
		}
		if after != nil {
			after(command, output)
		}
	}
	return all.String(), nil
}

// export sets variables, given as names and values in turn.
func (s *shell) export(pairs ...string) {
	s.t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		quoted, err := syntax.Quote(pair[1], syntax.LangBash)
		check(s.t, err)
		check(s.t, s.runner.Run(s.t.Context(), s.parse("export " + pair[0] + "=" + quoted).Stmts[0]))
	}
}

// rehearse runs nothing in a block, but has the programs in bin parse their
// commands and flags, and make look for its targets.
func (s *shell) rehearse(text, bin string) error {
	s.t.Helper()
	for node := range syntax.Preorder(s.parse(text)) {
		call, ok := node.(*syntax.CallExpr)
		if !ok {
			continue
		}
		if cmd := rehearsalOf(call.Args, bin); cmd != nil {
			if output, err := cmd.CombinedOutput(); err != nil {
				return fmt.Errorf("%s: %w\n%s", cmd, err, output)
			}
		}
	}
	return nil
}

func rehearsalOf(words []*syntax.Word, bin string) *exec.Cmd {
	var args []string
	for _, word := range words {
		arg, _ := expand.Literal(&expand.Config{CmdSubst: func(io.Writer, *syntax.CmdSubst) error { return nil }},
			word) // What cannot be known is left empty.
		if args != nil || arg != "sudo" {
			args = append(args, arg)
		}
	}
	if args == nil {
		return nil
	}
	switch name := filepath.Base(args[0]); name {
	case "counterfoil", "counterfoil-server", "counterfoil-admin":
		return exec.Command(filepath.Join(bin, strings.Replace(name, "admin", "server", 1)), append(args[1:], "--help")...)
	case "make":
		return exec.Command("make", append([]string{"--dry-run", "--directory", root}, args[1:]...)...)
	}
	return nil
}
