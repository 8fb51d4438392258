package cli_test

import "testing"

func TestEvaluateNeedsNoReplica(t *testing.T) {
	s := newShell(t)
	s.run(0, "evaluate --confidence 95 --size 59 --deviations 1 --json").says(`"upperLimit":7.79,`, `"withinTolerable":false`)
	s.run(0, "evaluate --size 59 --deviations 0").says("at most 4.95%, which is within the tolerable 5%")
	s.run(0, "evaluate --size 59,10 --deviations 0,1 --population 100,10").
		says("Stratum 1: 0 deviations in 59 items", "at most 3%", "Stratum 2: 1 deviation in the whole population")
	s.run(2, "evaluate --size 5 --deviations 6").warns("not 6")
	s.run(2, "evaluate --size 59 --deviations 0 --population 1,000").warns("no comma inside a number")
	s.run(2, "evaluate --size 59 --deviations 0 --population 0").warns("cannot be 0")
	s.run(2, "evaluate --size 59 --deviations 0 --confidence 100").warns("below 100%")
}
