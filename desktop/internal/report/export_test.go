package report

// The test of the demo is in a package of its own, because the demo's helpers import this one.
var (
	WantRoundTrip = wantRoundTrip
	WantWords     = wantWords
	Written       = written
)
