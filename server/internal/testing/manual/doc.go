// Package manual holds the tests of README.md and docs/: that their links lead
// somewhere, and that their commands work.
//
// Each sh or bash block is run as it stands on the page, with the real programs,
// unless the line before it is
//
//	<!-- not run: the reason -->
//
// The programs must still accept the commands and flags of such a block.
package manual
