package localpg

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"
)

const (
	loopback = "127.0.0.1"
	// startLimit leaves time to replay the write-ahead log after a crash.
	startLimit = 5 * time.Minute
	// retryLimit is how long a start waits for an earlier server to go.
	retryLimit    = 15 * time.Second
	retryInterval = 100 * time.Millisecond
	pollInterval  = 10 * time.Millisecond
)

// passingFailures are log lines after which another try may succeed.
var passingFailures = []string{
	// Something took the port after it was chosen.
	"could not create any TCP/IP sockets",
	// The server of a killed process is still shutting down.
	`lock file "postmaster.pid" already exists`,
	// The workers of a killed server have yet to notice.
	"pre-existing shared memory block",
}

// serve starts the server, and returns it and its port once it is ready.
func serve(ctx context.Context, bin installation, dir folder, throwaway bool) (*process, int, error) {
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	giveUp := time.Now().Add(retryLimit)
	for {
		port, err := choosePort(dir)
		if err != nil {
			return nil, 0, err
		}
		server, err := launch(ctx, bin, dir, settings(port, throwaway))
		if err == nil {
			return server, port, nil
		}
		if !mayPass(err) || ctx.Err() != nil || time.Now().After(giveUp) {
			return nil, 0, err
		}
		time.Sleep(retryInterval)
	}
}

// settings go on the command line, where no configuration file overrides them.
func settings(port int, throwaway bool) []string {
	args := []string{
		"--listen_addresses=" + loopback,
		"--port=" + strconv.Itoa(port),
		"--unix_socket_directories=",
		"--logging_collector=off",
	}
	if throwaway {
		args = append(args, "--fsync=off", "--full_page_writes=off")
	}
	return args
}

func launch(ctx context.Context, bin installation, dir folder, args []string) (*process, error) {
	if err := removeStalePIDFile(dir); err != nil {
		return nil, err
	}
	server, err := spawn(bin, command{program: "postgres", args: args, data: pathFlag{"-D", dir.data()}, log: dir.log()})
	if err != nil {
		return nil, err
	}
	for {
		select {
		case <-server.exited:
			return nil, server.failure()
		case <-ctx.Done():
			server.halt()
			return nil, fmt.Errorf("wait for the server: %w%s", ctx.Err(), quoteLog(dir.log()))
		case <-time.After(pollInterval):
			if pid, ready := dir.postmaster(); ready && pid == server.cmd.Process.Pid {
				return server, nil
			}
		}
	}
}

func mayPass(err error) bool {
	exit, ok := errors.AsType[*exitError](err)
	if !ok {
		return false
	}
	for _, line := range passingFailures {
		if strings.Contains(exit.log, line) {
			return true
		}
	}
	return false
}

// choosePort finds a free port and records it. It prefers the last one, so that
// saved URLs keep working.
func choosePort(dir folder) (int, error) {
	previous, _ := readNumber(dir.port()) // 0, which asks for any port, if unknown
	listener, err := net.Listen("tcp4", loopbackAddress(previous))
	if err != nil {
		listener, err = net.Listen("tcp4", loopbackAddress(0))
	}
	if err != nil {
		return 0, fmt.Errorf("find a free port: %w", err)
	}
	defer listener.Close()
	port := listener.Addr().(*net.TCPAddr).Port
	return port, os.WriteFile(dir.port(), fmt.Appendln(nil, port), 0o600)
}

func loopbackAddress(port int) string {
	return net.JoinHostPort(loopback, strconv.Itoa(port))
}
