# Each target installs what it needs first. See README.md.

.PHONY: build demo test lint bench screenshots clean commands window

# go.work's own name for the packages of all five modules.
ALL := work

# The sizes of log that make bench measures.
ENTRIES ?= 100000 1000000

build: commands window

commands:
	CGO_ENABLED=0 go build -o bin/ ./server/cmd/counterfoil-server ./desktop/cmd/counterfoil

window:
	@.ci/setup gui
	go build -o bin/ ./desktop/cmd/counterfoil-desktop

demo:
	@.ci/demo

test:
	@.ci/setup postgres gui screen pdf browser peers
	go test -timeout 20m $(ALL)

lint:
	@.ci/setup gui lint
	go build $(ALL)
	go vet $(ALL)
	.tools/golangci-lint run --timeout 30m --allow-parallel-runners $(addsuffix /...,./shared ./migrations ./sync ./server ./desktop)

bench: commands
	@.ci/setup postgres
	@.ci/bench $(ENTRIES)

screenshots:
	@.ci/setup postgres gui pdf
	COUNTERFOIL_SCREENSHOTS=$(CURDIR)/docs/images go test -count=1 -run TestAWholeReviewOffline ./desktop/internal/ui

clean:
	rm -rf bin .demo
