package cli_test

import "testing"

func TestTheSampleReviewNeedsNoServerAndReplacesNoReplica(t *testing.T) {
	s := newShell(t)
	s.run(0, "try --replica sample").says("Verified").warns("This firm is invented")
	s.run(0, "list ars --replica sample").says("Ltd")
	s.run(2, "try --replica sample").warns("already holds a replica")
}
