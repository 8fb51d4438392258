package localpg

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// stopLimit is how long a program has to shut down before it is killed.
const stopLimit = time.Minute

// A command describes one run of a PostgreSQL program.
type command struct {
	program string
	args    []string
	data    pathFlag   // the data folder
	files   []pathFlag // anything else that the program must read
	log     string
}

// A pathFlag is an argument that ends in a path. The two are kept apart because
// a program that runs as another user may know the path by another name.
type pathFlag struct{ flag, path string }

// A process is a running command.
type process struct {
	command   command
	cmd       *exec.Cmd
	interrupt context.CancelFunc
	exited    chan struct{}
}

func spawn(bin installation, c command) (*process, error) {
	log, err := os.OpenFile(c.log, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()

	life, interrupt := context.WithCancel(context.Background())
	cmd := exec.CommandContext(life, bin.path(c.program))
	cmd.Dir = bin.dir // ours may be closed to the program's user
	cmd.Env = environment()
	cmd.Stdout, cmd.Stderr = log, log
	cmd.Cancel = func() error { return askToStop(bin, cmd.Process) }
	cmd.WaitDelay = stopLimit

	p := &process{command: c, cmd: cmd, interrupt: interrupt, exited: make(chan struct{})}
	started := make(chan error)
	go p.run(started)
	if err := <-started; err != nil {
		return nil, fmt.Errorf("run %s: %w", c.program, err)
	}
	return p, nil
}

// run keeps a thread to itself for the program's whole life: Linux sends the
// parent-death signal when the starting thread ends, not the process.
func (p *process) run(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(p.exited)
	defer p.interrupt()

	err := p.start()
	started <- err
	if err == nil {
		_ = p.cmd.Wait() // the outcome is in ProcessState
	}
}

func (p *process) start() error {
	defer func() {
		for _, inherited := range p.cmd.ExtraFiles {
			inherited.Close()
		}
	}()
	if err := isolate(p.cmd, p.command.data.path); err != nil {
		return err
	}
	for _, argument := range append([]pathFlag{p.command.data}, p.command.files...) {
		name, err := share(p.cmd, argument.path)
		if err != nil {
			return err
		}
		p.cmd.Args = append(p.cmd.Args, argument.flag+name)
	}
	p.cmd.Args = append(p.cmd.Args, p.command.args...)
	return p.cmd.Start()
}

// environment drops settings meant for some other PostgreSQL, and fixes the
// language of the log, which mayPass reads.
func environment() []string {
	kept := slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "PG") })
	return append(kept, "LC_ALL=C", "TZ=UTC")
}

// wait lets the program finish, unless the context ends first.
func (p *process) wait(ctx context.Context) error {
	select {
	case <-p.exited:
		return p.stop()
	case <-ctx.Done():
		p.halt()
		return ctx.Err()
	}
}

// halt returns once the program has gone.
func (p *process) halt() {
	p.interrupt()
	<-p.exited
}

// stop halts the program, and reports any end but a clean one.
func (p *process) stop() error {
	p.halt()
	if state := p.cmd.ProcessState; state == nil || !state.Success() {
		return p.failure()
	}
	return nil
}

// failure describes a program that has exited.
func (p *process) failure() error {
	return &exitError{program: p.command.program, state: p.cmd.ProcessState, log: quoteLog(p.command.log)}
}
