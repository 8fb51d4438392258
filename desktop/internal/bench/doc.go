// Package bench times a reviewer's jobs, each beside its baseline, on the demo's
// first firm grown to each of several sizes. It runs the programs in bin/, on Linux:
// use make bench. docs/performance.md has the method and the results.
package bench
