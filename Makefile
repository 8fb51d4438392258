# Each target installs what it needs first. See README.md.

.PHONY: build demo test race lint tidy fuzz bench screenshots sample install uninstall dist dist-check clean commands window

# go.work's own name for the packages of all five modules.
ALL := work
MODULES := shared migrations sync server desktop

# The sizes of log that make bench measures.
ENTRIES ?= 100000 1000000

# A folder in which make bench keeps its grown logs for the next run. With none, it grows them each time.
DEMOS ?=

# How long make fuzz spends on each fuzz test.
FUZZTIME ?= 30s

# Puts FyneApp.toml's name and version into a program.
STAMP = -ldflags "$(shell .ci/app stamp)"

# Keeps the text cursor from blinking on macOS. See desktop/cmd/counterfoil-desktop/still.go.
STILL = $(if $(filter darwin,$(shell go env GOOS)),-tags no_animations)

build: commands window

commands:
	@echo "Building the server and the command line into bin/."
	@CGO_ENABLED=0 go build $(STAMP) -o bin/ ./server/cmd/counterfoil-server ./desktop/cmd/counterfoil

window:
	@.ci/setup gui
	@echo "Building the window into bin/. The first time takes a few minutes."
	@go build $(STAMP) $(STILL) -o bin/ ./desktop/cmd/counterfoil-desktop

demo:
	@.ci/demo

test:
	@.ci/setup postgres pooler newestpg gui screen pdf office browser image peers releases
	go test -timeout 20m $(ALL)
	@# These read other modules, whose changes the test cache does not see.
	go test -count=1 ./desktop/internal/layout

race:
	@.ci/setup postgres pooler newestpg gui screen pdf office browser image peers releases
	go test -race -timeout 60m $(ALL)

lint:
	@.ci/setup gui lint
	@for module in $(MODULES); do GOWORK=off go -C $$module mod tidy -diff || { echo "Run make tidy."; exit 1; }; done
	go build $(ALL)
	go vet $(ALL)
	.tools/golangci-lint run --timeout 30m --allow-parallel-runners $(MODULES:%=./%/...)

tidy:
	for module in $(MODULES); do GOWORK=off go -C $$module mod tidy || exit 1; done

# Go saves a failing input under its package's testdata/fuzz, where it stays as a seed.
# Go 1.26 sometimes reports the end of FUZZTIME itself as a failure (go.dev/issue/75804).
fuzz:
	@grep -rEo --include='*_test.go' '^func Fuzz[A-Za-z]+' shared migrations sync server desktop | sort | \
	while IFS=': ' read -r file _ name; do \
		echo "$$name"; \
		said=$$(go test "./$${file%/*}" -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x 2>&1) || \
		[ "$$(echo "$$said" | grep '^  ')" = '    context deadline exceeded' ] || { echo "$$said"; exit 1; }; \
	done

bench: build
	@.ci/setup postgres screen baseline
	go test ./desktop/internal/bench -run '^$$' -bench . -benchtime 1x -timeout 0 -entries "$(ENTRIES)" -demos "$(abspath $(DEMOS))"
	go test ./server/internal/testing/load -run '^$$' -bench . -benchtime 1x -timeout 0

screenshots:
	@.ci/setup postgres gui pdf
	COUNTERFOIL_SCREENSHOTS=$(CURDIR)/docs/images go test -count=1 -run TestAWholeReviewOffline ./desktop/internal/ui

# Makes the pack behind "Open a sample review" again.
sample: commands
	@.ci/setup postgres
	@.ci/sample

# These two heed PREFIX and DESTDIR. See docs/install.md.
install:
	@.ci/install

uninstall:
	@.ci/install --undo

dist:
	@.ci/dist

dist-check: dist
	@.ci/dist-check

clean:
	rm -rf bin dist .demo
